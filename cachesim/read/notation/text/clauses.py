"""Cuts a sentence into clauses, each a name with its entries, and the words that are left over.

A named formula counts wherever it stands. A phrase counts only until the first word that is in no
phrase. A condition goes to the formula that it follows or, after an opener, to those that it leads.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cachesim.read.notation.formula.lists import ranged_by
from cachesim.read.notation.formula.nodes import (
    Apply,
    Cases,
    Chain,
    Collection,
    Item,
    Letter,
    Mark,
    Node,
    free_letters,
)
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.text.between import FORMULAS, OPENERS, Between
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.order import ENTRIES, in_reading_order
from cachesim.read.notation.text.relations import GUARDS, is_parameter_equation
from cachesim.read.notation.text.tokens import LAYOUT, Line, Named, Relation, Token, name_of

_CONCLUDING = ("hence", "so", "thus", "therefore", "then", "namely", "that is", "i.e.")


@dataclass(eq=False)
class Clause:
    """A name, or none, with the tokens of its entries and of the conditions that follow them."""

    name: Name | None
    place: Place
    tokens: list[Token] = field(default_factory=list)
    leading: list[Relation] = field(default_factory=list)
    trailing: list[Relation] = field(default_factory=list)
    """The conditions after it that are not among its tokens."""
    is_among_words: bool = False
    is_heading: bool = False
    ended_by: Token | None = None
    """The word that follows its entries."""
    token: Token | None = None
    """That of its name."""

    @property
    def is_formula(self) -> bool:
        return self.name is not None and self.name.is_formula

    @property
    def kind(self) -> str:
        return self.name.kind if self.name else ""

    @property
    def has_entries(self) -> bool:
        return any(token.kind in ENTRIES for token in self.tokens)


@dataclass(eq=False)
class Statement:
    """A claim, a definition, an array or a subfile's size, with the conditions on it."""

    token: Relation
    leading: list[Relation]
    trailing: list[Relation] = field(default_factory=list)

    @property
    def is_array(self) -> bool:
        """Whether it has cases, of which one is a star."""
        chain = self.token.chain
        value = chain.sides[-1] if chain else None
        nodes = value.walk() if isinstance(value, Cases) else ()
        return any(isinstance(node, Mark) and node.text == "*" for node in nodes)


def conditions_in(relations: Sequence[Relation]) -> list[Node]:
    return [condition for each in relations for condition in each.conditions]


class Cut:
    """The `clauses`, `statements` and `conditions` of a sentence, and its `words`."""

    def __init__(self, sentence: Line, variables: frozenset[str], led_by: list[Relation]) -> None:
        """`led_by` has the conditions of the sentence above, if this is a row of its display."""
        self.tokens = in_reading_order(sentence)
        self.clauses: list[Clause] = []
        self.statements: list[Statement] = []
        self.conditions: list[Relation] = []
        """All that are not within the brackets of a clause."""
        self.words: list[Token] = []
        """All that is in no clause, statement or condition, though it may be more than words."""
        self.leading = list(led_by)
        """The conditions on all formulas from here on."""
        self.unclear: list[Relation] = []
        """Those that begin a new case, after which an earlier "if" may or may not hold."""
        self._variables = variables
        self._open: Clause | None = None
        """The clause that takes the next entries."""
        self._before_opener: Clause | None = None
        """The clause before a word such as "if", while it is not known whether a phrase follows."""
        self._depth = 0
        self._formula: Clause | Statement | None = None
        """The last one, unless conditions have come since that lead the next."""
        self._trailing: list[Relation] = []
        self._last_formula = max(
            (at for at, token in enumerate(self.tokens) if token.kind in FORMULAS), default=-1
        )
        self._before: Token | None = None
        """The last token that is more than layout."""
        at_line_start = True
        for index, token in enumerate(self.tokens):
            self._take(index, token, at_line_start)
            is_layout = token.kind in LAYOUT
            at_line_start = token.kind == "end" or (at_line_start and is_layout)
            if not is_layout:
                self._before = token

    def _take(self, index: int, token: Token, at_line_start: bool) -> None:
        # Brackets with no entry before them only wrap, as in "the server sends (if 1 ∈ S) X_S".
        clause = self._open if self._depth > 0 else None
        is_within_brackets = clause is not None and (clause.is_formula or clause.has_entries)
        if isinstance(token, Named):
            self._name(index, token)
        elif isinstance(token, Relation) and not is_within_brackets:
            self._relation(index, token)
        elif token.kind == "word" or (token.kind == "unreadable" and not is_within_brackets):
            self._word(token)
        elif token.kind != "comment":
            self._entry(token, at_line_start)

    def _begin(self, token: Token) -> None:
        name = name_of(token)
        if self._open and self._open.has_entries and self._depth > 0:
            # In "X = ... (for t = 0, Y = ...)", the parenthesis was taken for part of X.
            last = [each for each in self._open.tokens if each.kind not in LAYOUT][-2:]
            if last[0].written == "(" and isinstance(last[-1], Relation):
                self.unclear.append(last[-1])
        self._open = Clause(name, token.place, leading=list(self.leading), token=name and token)
        self._open.is_among_words = bool(self.words)
        self._before_opener = None
        self._depth = 0
        self.clauses.append(self._open)

    def _name(self, index: int, token: Named) -> None:
        name = token.name
        is_formula = name.is_formula and name.kind != "opener"
        sends_formula = name.kind == "sender" and self._is_before_formula(index)
        if name.kind == "opener" and not self.words:
            self._before_opener = self._open or self._before_opener
            self._open = None
        elif is_formula or sends_formula or not self.words:
            self._begin(token)
        else:
            self._word(token.as_word())

    def _is_before_formula(self, index: int) -> bool:
        following = self.tokens[index + 1 : index + 9]
        written = (each for each in following if each.kind not in (*LAYOUT, "condition"))
        name = name_of(next(written, None))
        return name is not None and name.is_formula

    def _word(self, token: Token) -> None:
        ended = self._open or self._before_opener
        if ended is not None:
            ended.ended_by = token
        if ended and not ended.name and [each.written for each in ended.tokens] == ["A"]:
            self._formula = None  # It was the article.
        self._open = None
        self._before_opener = None
        self.words.append(token)

    def _entry(self, token: Token, at_line_start: bool) -> None:
        kind = token.kind
        is_written = kind not in LAYOUT or kind == "open_end"
        if self._open is None and at_line_start and is_written:
            self._begin(token)
        if self._open is not None:
            self._open.tokens.append(token)
            self._depth += (kind == "open") - (kind == "close")
            if kind in ENTRIES and self._formula is not self._open:
                self._formula = self._open
                self._trailing = []
        elif kind in (*ENTRIES, "symbol", "dots", "plus") or (self.words and is_written):
            self.words.append(token)

    def _relation(self, index: int, token: Relation) -> None:
        if token.kind == "equation" and not self._is_condition(index, token):
            if self._open and self._depth:  # Its brackets close outside the clause.
                self._open.tokens = [each for each in self._open.tokens if each.kind != "open"]
            if "and" in token.joints and not any(each.joints for each in self.leading):
                self.leading = []  # "K > 2 and R = 1" says two things.
            self._open = None
            self._formula = Statement(token, list(self.leading))
            self._trailing = []
            self.statements.append(self._formula)
            if _names_an_array(token):
                self._formula = None
            return
        follows_words = self._before and self.words and self.words[-1].start == self._before.start
        if follows_words and not token.joints - {",", ":"}:
            self.words.append(token)
            return
        self.conditions.append(token)
        if self._is_conclusion(index, token):
            return
        if self._formula is not None and self._leads_the_next(index, token, self._formula):
            self._formula = None
            self._open = None if self._open and self._open.has_entries else self._open
            guards = [each for each in self.leading if "if" in each.joints]
            if guards and "if" not in token.joints and self.tokens[index - 1].written != ";":
                self.unclear.append(token)
            # In "For t > 1: if t = 2, ...; if t > 2, ...", what comes before the cases stays.
            is_next_case = guards and "if" in token.joints
            self.leading = self.leading[: self.leading.index(guards[0])] if is_next_case else []
        if self._formula is not None:
            self._follow(self._formula, token)
            return
        self.leading.append(token)
        if self._open is not None:
            self._open.leading.append(token)

    def _is_conclusion(self, index: int, relation: Relation) -> bool:
        """A relation on parameters after "hence", or in a display of its own, is no condition."""
        if self._before is None:
            return False
        edges = relation.place.text.edges_in(self._before.stop, relation.start)
        is_displayed = "display" in edges and relation.place.mode.is_math and not relation.joints
        follows = is_displayed or self.tokens[index - 1].written.lower() in _CONCLUDING
        has_variables = self._variables & free_letters(*relation.conditions).keys()
        return follows and not (has_variables or relation.joints & OPENERS)

    def _is_condition(self, index: int, equation: Relation) -> bool:
        """As t = 1 is after a formula and a comma, and M = 1 in "if t = 1 and M = 1"."""
        chain = equation.chain
        letters = free_letters(chain).keys() if chain else set[str]()
        before = self._trailing if self._formula else self.leading
        is_guarded = bool(before and before[0].joints & GUARDS) and self._before is before[-1]
        if is_guarded and chain and "R" not in letters and not equation.defines:
            is_count = letters <= {"K", "N"}
            is_bound = "with" in equation.joints and chain.signs[0] != "="
            is_before_then = any(each.written == "then" for each in self.tokens[index : index + 3])
            is_listed = "and" in equation.joints or is_before_then
            if is_count or is_bound or (is_listed and self._formula is None):
                return True
        follows = self._formula is not None and not equation.joints - {",", "and"}
        return follows and not equation.defines and is_parameter_equation(equation)

    def _leads_the_next(self, index: int, token: Relation, formula: Clause | Statement) -> bool:
        between = Between(
            token,
            self.tokens,
            index,
            self._variables,
            formula.place if isinstance(formula, Clause) else formula.token.place,
            self.leading,
            self._trailing,
            follows_statement=isinstance(formula, Statement),
            follows_new_name=self._open is not None and self._open is not formula,
        )
        return index <= self._last_formula and between.leads()

    def _follow(self, formula: Clause | Statement, token: Relation) -> None:
        self._trailing.append(token)
        if isinstance(formula, Statement):
            # In "X_k = ..., where s = t + 1, k ∈ [K]", the last condition is that of X.
            variables = free_letters(*token.conditions).keys() & self._variables
            own = {*free_letters(*formula.token.conditions, *conditions_in(formula.trailing))}
            if token.joints == {"and"} and not (variables or formula.trailing):
                return  # "R = 2 and t = 2" says two things, and neither is a condition.
            earlier = [each for each in self.clauses if each.has_entries]
            may_pass = formula.token.defines or ranged_by(token.conditions)
            is_of_another = variables and not variables & own
            if earlier and is_of_another and may_pass and not formula.token.sized:
                formula = earlier[-1]
        if formula is self._open and isinstance(formula, Clause):
            formula.tokens.append(token)
        else:
            formula.trailing.append(token)


def _names_an_array(equation: Relation) -> bool:
    """The conditions after P = (p_{A,B}) are on the cells, which come later."""
    match equation.chain:
        case Chain(sides=[Letter(), Apply(operator="()", operands=[Item(index=Collection())])]):
            return True
    return False
