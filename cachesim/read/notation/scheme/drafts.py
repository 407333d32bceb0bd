"""Each formula of an outline as written, with its terms read and its conditions beside it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from cachesim.read.notation.formula.brackets import values_of
from cachesim.read.notation.formula.grammar import parse_items
from cachesim.read.notation.formula.letters import letters_in
from cachesim.read.notation.formula.nodes import Collection, Letter, Node, Number, unbracketed
from cachesim.read.notation.formula.runs import set_of
from cachesim.read.notation.formula.scan import scan_all
from cachesim.read.notation.formula.scopes import Draft
from cachesim.read.notation.formula.sums import Listing, Subfile, Wanted, Xor
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.outline import Message, Outline, Sent, Stored
from cachesim.read.notation.scheme.statements import (
    Size,
    Statements,
    array_draft,
    function_names,
    pairs_of,
)
from cachesim.read.notation.scheme.terms import TermReader, items_in
from cachesim.read.notation.scheme.titles import Title, title_with_gaps
from cachesim.read.notation.text.clauses import conditions_in
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.passage import Entry, Rules, Section


class MessageDraft(NamedTuple):
    sent: Sent
    draft: Draft
    title: Title
    sender: Name | None
    section: Section


class Drafts:
    """A formula that cannot be read is left out, and added to the outline's problems."""

    def __init__(self, outline: Outline, rules: Rules) -> None:
        self._outline = outline
        self._gathering = outline.problems.gathering
        parameters = rules.parameters or frozenset()
        self._variables = {name for passage in outline.passages for name in passage.variables}
        self._letters = self._variables | parameters
        has_formulas = any(each.is_construction or each.has_parameters for each in outline.passages)
        terms = [term for entry in outline.entries for term in entry.terms]
        self.terms = TermReader(terms, rules.declared, self._letters, has_formulas)

        self.statements = Statements()
        self.arrays: list[Draft] = []
        self._read_statements(parameters)
        self.subfiles = [
            draft._replace(is_stored=True)
            for section in outline.subfiles
            for draft in self._entries(section.entries, [], [])
        ]
        self.caches: list[tuple[Stored, Draft, list[Draft]]] = []
        """Each with a draft of no entry, and then those of its entries."""
        self.messages: list[MessageDraft] = []
        self.reads: list[tuple[Section, Draft]] = []
        """The head of each is a user, and the body its caches."""
        for stored in outline.caches:
            with self._gathering():
                self.caches.append(self._cache(stored))
        for sent in outline.deliveries:
            for message in sent.messages:
                with self._gathering():
                    self.messages += self._message(sent, message)
        for section in outline.reads:
            with self._gathering():
                self.reads.append((section, self._reads(section)))
        senders = (each.sender for each in self.messages)
        names = [*(stored.name for stored in outline.caches), *filter(None, senders)]
        self.has_mirrors = rules.has_mirrors or any(name.is_mirror for name in names)

    def _all(self) -> Iterator[tuple[Draft, bool]]:
        """Each draft that has letters, and whether it is a message's."""
        stored = (draft for _, blank, drafts in self.caches for draft in (blank, *drafts))
        others = [*self.subfiles, *self.arrays, *stored, *(draft for _, draft in self.reads)]
        yield from ((draft, False) for draft in others if not draft.is_written_out)
        yield from ((each.draft, True) for each in self.messages if not each.draft.is_written_out)

    def with_conditions(self) -> Iterator[tuple[Draft, bool]]:
        return (each for each in self._all() if each[0].leading or each[0].trailing)

    def trees(self) -> Iterator[Node]:
        """All that is written with letters."""
        for draft, _ in self._all():
            yield from [*draft.heads, draft.body]
        for passage in self._outline.passages:
            yield from (node for each in passage.statements for node in each.token.conditions)
            for sentence in passage.conditions:
                yield from conditions_in(sentence.relations)

    def _read_statements(self, parameters: frozenset[str]) -> None:
        passages = self._outline.passages
        statements = [statement for passage in passages for statement in passage.statements]
        relations = [
            each for passage in passages for one in passage.conditions for each in one.relations
        ]
        functions = function_names(statements, self._variables)
        for statement in statements:
            with self._gathering():
                if statement.is_array:
                    self.arrays.append(array_draft(statement, relations))
                    continue
                pairs = list(pairs_of(statement, parameters, self._variables, functions))
                if statement.token.sized:
                    subfile = self.terms.formula(statement.token.sized)
                    # The size of a whole file, as in |W_n| = F, says nothing.
                    self.statements.sizes += (
                        [Size(subfile, pairs.pop(0))] if subfile.indices else []
                    )
                    pairs = [each._replace(defines=None, may_claim=False) for each in pairs]
                self.statements.pairs += pairs

    def _entries(
        self, entries: Sequence[Entry], heads: Sequence[Node], users: Sequence[Node]
    ) -> list[Draft]:
        drafts = []
        for entry in entries:
            with self._gathering():
                body = self.terms.read(entry.node)
                leading = entry.section.leading
                has_letters = leading or entry.trailing or not all(map(_is_plain, [*heads, body]))
                drafts.append(
                    Draft(
                        heads, body, leading, entry.trailing, users, is_written_out=not has_letters
                    )
                )
        return drafts

    def _owner(self, section: Section, name: Name) -> Node:
        """The cache, the user or the mirror that a name is of. Several indices are a tuple."""
        if name.subscript is None:
            return Number(section.place, name.number)
        items = items_in(section.place.text, name.subscript)
        if not items:
            raise UnreadableError(section.place, "say whose cache this is, as in Z_k or Z_1.")
        return (
            Collection(section.place, "tuple", tuple(items)) if items[1:] else unbracketed(items[0])
        )

    def _cache(self, stored: Stored) -> tuple[Stored, Draft, list[Draft]]:
        owner = self._owner(stored.section, stored.name)
        users = [] if stored.name.is_mirror else [owner]
        leading = stored.section.leading
        is_plain = isinstance(owner, Number) and not leading
        blank = Draft(
            [owner], Listing(owner.place, ()), leading, (), users, is_written_out=is_plain
        )
        entries = _with_every_file_together(self._entries(stored.entries, [owner], users))
        drafts = [each._replace(is_stored=True) for each in [blank, *entries]]
        return stored, drafts[0], drafts[1:]

    def _message(self, sent: Sent, message: Message) -> list[MessageDraft]:
        section = message.entry.section
        title = Title((message.title,))
        heads: list[Node] = []
        if section.name and section.name.kind == "message" and section.name.subscript:
            text = section.place.text
            terms = (
                letters_in(text, each.place.start + 1, each.stop) for each in message.entry.terms
            )
            letters = self._letters.union(*terms) - {"d"}
            title, heads = title_with_gaps(section.place, section.name.subscript, letters)
        sender = message.sender.name if message.sender else None
        users = []
        if message.sender and sender and sender.subscript:
            heads.append(self._owner(message.sender, sender))
            users = [] if sender.is_mirror else heads[-1:]
        drafts = self._entries([message.entry], heads, users)
        return [MessageDraft(sent, draft, title, sender, section) for draft in drafts]

    def _reads(self, section: Section) -> Draft:
        name = section.name
        assert name is not None
        place = section.place
        if name.caches is None:
            numbers = (Number(place, int(cache[:9])) for cache in name.items)
            caches: Node = Collection(place, "set", tuple(numbers))
        else:
            symbols = scan_all(place.text, name.caches.start, name.caches.stop)
            items = values_of(parse_items(symbols, place))
            caches = items[0] if len(items) == 1 else set_of(items, place)
        user = self._owner(section, name)
        return Draft([user], caches, section.leading, users=[user])


def _with_every_file_together(drafts: list[Draft]) -> Iterator[Draft]:
    """W_{n,1}, W_{n,2} as one formula, so that a long list needs the range of n only once."""

    def file_letter(draft: Draft) -> Node | None:
        match draft:
            case Draft(body=Subfile(file=Letter() as file, indices=()), leading=[], trailing=[]):
                return file
        return None

    for letter, group in groupby(drafts, file_letter):
        alike = list(group)
        if letter is None or len(alike) == 1:
            yield from alike
        else:
            bodies = tuple(each.body for each in alike)
            yield alike[0]._replace(body=Listing(bodies[0].place, bodies))


def _is_plain(node: Node) -> bool:
    """Whether it has no letter. A long sheet has little else, so this takes no walk."""
    match node:
        case Subfile(written=written, file=file):
            return written is not None and isinstance(file, Number | Wanted)
        case Xor(summands=summands):
            return all(map(_is_plain, summands))
    return isinstance(node, Number)
