"""Reads one text, a sheet or a string of a table, into sections: names with their entries."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cachesim.read.notation.formula.letters import ranged_letters
from cachesim.read.notation.formula.nodes import Mark, Node
from cachesim.read.notation.formula.sums import Listing, nodes_of
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.latex.unwrap import Unwrapped
from cachesim.read.notation.problems import Problems
from cachesim.read.notation.text.across import remarks_across
from cachesim.read.notation.text.clauses import Clause, Cut, Statement, conditions_in
from cachesim.read.notation.text.doubts import Judge
from cachesim.read.notation.text.entries import Unread, parse_entries
from cachesim.read.notation.text.layout import Brackets, check_no_bars, escape_advice, with_commas
from cachesim.read.notation.text.lexer import read_lines
from cachesim.read.notation.text.library_letter import has_lettered_files, with_library_as_w
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.prose import Prose, Vocabulary
from cachesim.read.notation.text.sentences import is_paragraph_end, sentences_of
from cachesim.read.notation.text.symbols import Context
from cachesim.read.notation.text.tables import without_tables
from cachesim.read.notation.text.terms import Declared, Term
from cachesim.read.notation.text.tokens import (
    Line,
    Named,
    Relation,
    Spelt,
    Token,
    Unreadable,
    names_in,
)


class Rules(NamedTuple):
    """What is known of a text before it is read."""

    declared: Declared = Declared()
    parameters: frozenset[str] | None = None
    """The letters that have values, or None for a text that is not given any."""
    is_strict: bool = False
    has_mirrors: bool = False

    @property
    def has_claims(self) -> bool:
        """Whether what it says of R, M and F binds."""
        return self.is_strict or self.parameters is not None


class Entry(NamedTuple):
    """An XOR, or a set-builder of them, with its terms and the conditions that follow it."""

    node: Node
    terms: list[Term]
    trailing: Sequence[Node]
    section: "Section"

    @property
    def is_wanted(self) -> bool:
        """Whether it is in terms of the files that users ask for."""
        return any(term.is_wanted for term in self.terms)


@dataclass(eq=False)
class Section:
    """A name, or none, and the entries from there to the next name, prose or paragraph."""

    name: Name | None
    place: Place
    token: Token | None = None
    """That of its name."""
    leading: Sequence[Node] = ()
    is_among_words: bool = False
    is_heading: bool = False
    entries: list[Entry] = field(default_factory=list)
    said_empty: bool = False
    """Whether ∅, a pair of brackets or an empty cell says that there may be no entries."""
    is_unreadable: bool = False


class Passage:
    """The `items` of a text in order, its `statements` and `conditions`, and its `signs`.

    >>> from cachesim.read.notation.latex.characters import unwrapped
    >>> passage = Passage(unwrapped("Z_1 = A1 + B1, A2"), Rules(), Problems())
    >>> [len(entry.terms) for entry in passage.items[0].entries]
    [2, 1]
    """

    def __init__(self, text: Unwrapped, rules: Rules, problems: Problems) -> None:
        context, self.letter = context_of(text, rules)
        self.text = text
        self.is_sheet = context.is_sheet
        self.has_parameters = context.has_parameters
        self.variables = frozenset(context.variables - context.parameters)
        self.statements: list[Statement] = []
        self.signs: dict[str, Place] = {}
        self._cuts: list[Cut] = []
        self._problems = problems

        lines = list(read_lines(context))
        self._vocabulary = Vocabulary(context, lines)
        self.is_construction = not context.has_lettered_files or any(map(has_variables, lines))
        """Whether it has formulas with variables, and not only terms that are written out."""
        lines = [[self._classified(token) for token in line] for line in lines]
        self.terms = [token.place for line in lines for token in self._sure_terms(line)]
        """Each must end up in an entry or in a remark."""
        self.unreadable = [each for line in lines for each in line if isinstance(each, Unreadable)]
        self._set_asides_aside()

        judge = Judge(
            self._vocabulary, problems, self.variables, self.is_construction, rules.has_claims
        )
        clauses = list(self._joined(self._clauses(judge, without_tables(lines, problems))))
        self.conditions = judge.conditions
        for place, sentence in remarks_across(self._cuts, self.variables, context.parameters):
            problems.remark(place, sentence)
        self._brackets = Brackets(self.is_sheet)
        self.items: list[Section | Prose] = [
            self._section(each) if isinstance(each, Clause) else each for each in clauses
        ]
        self._brackets.check_closed(problems)

    def _classified(self, token: Token) -> Token:
        """What a token is, now that the whole text is known."""
        match token:
            case Spelt() if token.term.letter in self._vocabulary.name_letters:
                return token.as_sign("mention")
            case Named(name=Name(kind="reads", subscript=range())) if not self.has_parameters:
                # Without values it cannot be worked out, so it is prose, as any other description.
                return token.as_word()
            case Token(kind="word") if (
                not self.is_sheet or self.text.plain[token.start - 1] == "\t"
            ):
                if advice := escape_advice(token):
                    self._problems.error(token.place, advice)
        return token

    def _sure_terms(self, line: Line) -> Iterator[Token]:
        if line[0].kind != "heading":
            yield from (
                each for each in line if each.kind == "term" and self._vocabulary.is_term(each)
            )

    def _set_asides_aside(self) -> None:
        for position, aside in self.text.asides:
            is_remark = aside.startswith(r"\footnote") and self._vocabulary.holds_term(aside)
            self._problems.aside(self.text.source, position, aside, is_remark)

    def _clauses(self, judge: Judge, lines: Iterator[Line]) -> Iterator[Clause | Prose | None]:
        """The clauses and the prose of each sentence, with None at the end of a paragraph."""
        leading: list[Relation] = []
        display = 0
        for sentence in sentences_of(lines):
            if is_paragraph_end(sentence):
                yield None
            elif sentence[0].kind == "heading":
                yield from self._heading(sentence)
            else:
                # What leads a display leads all its rows.
                is_row = leading and sentence[0].place.mode.formula == display
                cut = Cut(sentence, self.variables, leading if is_row else [])
                yield from judge.items(cut)
                self.statements += cut.statements
                self._cuts += [cut] if self.is_construction else []
                display = sentence[-1].place.mode.formula if cut.leading else 0
                leading = [each for each in cut.leading if 0 < display != _formula_of(each)]

    def _heading(self, sentence: Line) -> Iterator[Clause | Prose]:
        """A heading is never a remark. It may give one demand, or name one cache."""
        place = sentence[0].place
        said = [token for token in sentence[1:] if token.kind not in ("end", "stop")]
        names = names_in(said)
        demands = {name.items for name in names if name.kind == "demand"}
        wishes = [name for name in names if name.kind == "wish"]
        if wishes and [name.number for name in wishes] == list(range(1, len(wishes) + 1)):
            demands.add(tuple(name.items[0] for name in wishes))
        owners = [name for name in names if name.kind not in ("opener", "stored", "sent")]
        text = self.text.plain[place.start : sentence[-1].stop]
        names_one = len(names) == len(said) and len(owners) == 1 and not owners[0].subscript
        if names_one and owners[0].kind in ("cache", "node", "sender"):
            yield Prose(place, "", is_heading=True)
            yield Clause(owners[0]._replace(is_formula=False), place, is_heading=True)
            return
        if said:
            self._problems.skip(said[0].place, said[-1].stop)
        names_demand = bool(demands or wishes or re.search(r"\(\w(?:, ?\w)++\)", text))
        names_sender = any(name.kind == "sender" and not name.is_server for name in names)
        yield Prose(place, text, True, names_demand, names_sender)
        # A heading with terms may be a delivery that was commented out.
        if len(demands) == 1 and not any(map(self._vocabulary.is_term, said)):
            yield Clause(Name("demand", items=demands.pop()), place, is_heading=True)

    def _joined(self, items: Iterable[Clause | Prose | None]) -> Iterator[Clause | Prose]:
        """Give bare entries to the clause above them, unless prose or a blank line parts them."""
        above: Clause | None = None
        for item in items:
            if item is None:
                above = above if above and _goes_on(above.tokens) else None
            elif isinstance(item, Prose) or item.name is not None:
                above = item if isinstance(item, Clause) else None
                yield item
            elif number := _page_number(item.tokens):
                self._problems.skip(number.place, number.stop)
            elif above and (above.leading == item.leading or not item.leading):
                above.tokens += item.tokens
                above.trailing += item.trailing
            else:
                above = item
                yield item

    def _section(self, clause: Clause) -> Section:
        section = Section(
            clause.name,
            clause.place,
            clause.token,
            conditions_in(clause.leading),
            clause.is_among_words,
            clause.is_heading,
            is_unreadable=True,
        )
        kinds = {token.kind for token in clause.tokens}
        is_pointed = clause.name is not None and clause.name.is_pointed
        signs = (each for each in clause.tokens if each.kind in ("plus", "minus"))
        self.signs |= {each.written: each.place for each in signs}
        with self._problems.gathering():
            if self.is_construction:
                check_no_bars(clause.tokens)
            tokens = with_commas(self._brackets.within(clause.tokens, clause.is_among_words))
            groups = parse_entries(tokens)
            groups[-1][1].extend(conditions_in(clause.trailing))
            for nodes, conditions in groups:
                entries = list(_flattened(nodes))
                # An empty cache may still say whose it is, as in Z_k = ∅, k > L. An empty message
                # may contradict a family.
                is_named = self.is_construction and clause.is_formula and clause.kind == "message"
                for node in entries or nodes[: 1 if conditions or is_named else 0]:
                    terms = [each.term for each in nodes_of(node, Unread)]
                    section.entries.append(Entry(node, terms, conditions, section))
            has_brackets = any(token.kind in ("nothing", "open") for token in tokens)
            section.said_empty = has_brackets or ("cell" in kinds and not is_pointed)
            section.is_unreadable = False
        return section


def context_of(text: Unwrapped, rules: Rules) -> tuple[Context, str]:
    """What the lexer must know of a text, and the author's letter for the files."""
    letter = with_library_as_w(text)
    parameters = rules.parameters or frozenset()
    context = Context(
        text,
        rules.declared,
        variables=ranged_letters(text) | parameters,
        parameters=parameters,
        is_sheet=not text.source.part,
        has_parameters=rules.parameters is not None,
        has_lettered_files=has_lettered_files(text),
    )
    return context, letter


def term_places(entries: Iterable[Entry]) -> list[Place]:
    return [term.place for entry in entries for term in entry.terms]


def _formula_of(relation: Relation) -> int:
    return relation.conditions[0].place.mode.formula


def _flattened(nodes: Sequence[Node]) -> Iterator[Node]:
    """Brackets round some entries change nothing. A list with dots stays together."""
    if any(isinstance(node, Mark) for node in nodes):
        yield Listing(nodes[0].place, tuple(nodes))
        return
    for node in nodes:
        yield from _flattened(node.entries) if isinstance(node, Listing) else [node]


def has_variables(line: Line) -> bool:
    for token in line:
        if token.kind == "sum" or (isinstance(token, Relation) and Statement(token, []).is_array):
            return True
        if isinstance(token, Named) and token.name.subscript and token.name.is_pointed:
            return True
    return False


def _page_number(tokens: list[Token]) -> Token | None:
    written = [token for token in tokens if token.kind not in ("end", "stop")]
    is_number = len(written) == 1 and written[0].kind == "symbol" and written[0].written.isdigit()
    return written[0] if is_number and not written[0].place.mode.is_math else None


def _goes_on(tokens: list[Token]) -> bool:
    """Whether entries go on past the end of a paragraph or of a display."""
    kinds = [token.kind for token in tokens if token.kind not in ("end", "cell")]
    if "term" not in kinds and "nothing" not in kinds:
        return True
    is_open = kinds.count("open") > kinds.count("close") + kinds.count("open_end")
    return is_open or kinds[-1] in ("comma", "plus", "minus")
