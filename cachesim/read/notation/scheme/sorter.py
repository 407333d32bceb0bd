"""Sorts the sections of a text into the caches and deliveries of an `Outline`."""

import re
from collections.abc import Sequence

from cachesim.model import limits
from cachesim.model.errors import located
from cachesim.read.notation.formula.letters import letters_in
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import Problems
from cachesim.read.notation.scheme.outline import Message, Outline, Sent, Stored
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.passage import Passage, Section
from cachesim.read.notation.text.prose import Prose
from cachesim.read.notation.text.terms import HOW_TO_WRITE
from cachesim.read.notation.text.tokens import Token

_NO_OWNER = (
    "no cache or demand is named for these terms. Begin a cache with Z_1 =, User 1: or Cache 1:, "
    "and a delivery with its demand, as in (A,B): or X_{(A,B)} =."
)
_MAY_BE_LACKING = (
    "these words may say that the terms below them are not stored. If they are stored, write "
    "Z_1 = or User 1 stores before them."
)
_ANY_CACHE = re.compile(r"[^XY\d]?_?\{?([0-9]{1,9})\}?")


def add_passages(
    outline: Outline,
    passages: Sequence[Passage],
    cache: int | None = None,
    sent: Sent | None = None,
) -> None:
    """Read passages as one. In a table, what they do not name is of `cache` or of `sent`."""
    outline.passages += passages
    written = [item for passage in passages for item in passage.items]
    items = _with_wishes_joined(written, outline.problems)
    if cache is not None:
        items = _as_cache(items, cache, passages[0])
    sorter = _Sorter(outline, passages[0].is_sheet, sent)
    for item in items:
        sorter.take(item)
    sorter.finish()


class _Sorter:
    """Remembers whose the next entries are."""

    def __init__(self, outline: Outline, is_sheet: bool, sent: Sent | None) -> None:
        self._outline = outline
        self._problems = outline.problems
        self._is_sheet = is_sheet
        self._cache: Stored | None = None
        self._sent = sent
        self._sender: Section | None = None
        self._is_sender_unused = False
        self._server: Token | None = None
        """The phrase that named the last sender, if that is the server."""
        self._title = ""
        self._unused_label: Section | None = None
        self._prose: Prose | None = None
        """The last prose, until a name follows it."""
        self._stretch: Section | None = None
        self._doubt = ""
        """Why the next entries may not be those of the current delivery."""

    def take(self, item: Section | Prose) -> None:
        if isinstance(item, Prose):
            self._skip(item)
            return
        if item.name is not None:
            self._begin(item, item.name)
        elif self._prose is None and self._is_sheet and self._cache and self._cache.entries:
            self._cache = None  # A cache ends with its paragraph.
        if item.entries or item.said_empty or item.is_unreadable:
            self._unused_label = None
            self._fill(item)

    def finish(self) -> None:
        if self._server and self._is_sender_unused and self._outline.passages[-1].is_construction:
            self._problems.skip(self._server.place, self._server.stop)
        self._check_sender_was_used()
        if self._unused_label:
            sentence = f"this was taken for a name, but no term follows it. {HOW_TO_WRITE}"
            self._problems.error(self._unused_label.place, sentence)
            self._unused_label = None

    def _check_sender_was_used(self) -> None:
        """As it is not in "User 1 broadcasts the messages.", after the messages."""
        name = self._sender.token if self._sender and self._is_sender_unused else None
        if name and self._outline.passages[-1].is_construction:
            self._problems.remark(name.place, "no message follows this. Put it before the formula.")
        elif name:
            self._problems.skip(name.place, name.stop)
        self._is_sender_unused = False

    def _skip(self, prose: Prose) -> None:
        self._prose = prose
        self._stretch = None
        if prose.names_sender:
            self._doubt = "another sender"
        if self._sent is None or self._sent.demand is None:
            return
        if prose.may_change_demand and (self._sent.messages or prose.names_demand):
            self._doubt = "another demand"

    def _begin(self, section: Section, name: Name) -> None:
        if name.kind == "node" and self._prose and self._prose.may_introduce_what_is_lacking:
            self._problems.remark(self._prose.place, _MAY_BE_LACKING)
        if name.kind != "stored":
            self._prose = None
            self._stretch = None
        if name.kind in ("cache", "node", "reads") or (name.kind == "sender" and name.title):
            self._check_number(section, name)
        if name.kind == "sender" or self._sends(section, name):
            self._send(section, name)
        elif name.kind in ("cache", "node"):
            self._store(section, name)
        elif name.kind in ("demand", "any"):
            self._ask(section, name)
        elif name.kind == "message" and self._names_the_cache(section, name):
            pass
        elif name.kind in ("message", "sent"):
            self._name_message(section, name)
        elif name.kind == "addressees":
            self._skip_addressees(section)
        elif name.kind == "stored":
            self._unused_label = None
            # In "For the demand (A,B), the placement is as before", the delivery is yet to come.
            if section.entries or self._cache or not self._awaits_messages:
                self._sent = None
        else:
            others = self._outline.reads if name.kind == "reads" else self._outline.subfiles
            others.append(section)
            self._cache = None
            self._sent = None

    def _skip_addressees(self, section: Section) -> None:
        """All users hear every message, so a choice of them is not used."""
        phrase = section.token
        if phrase and re.search(r"\d", phrase.written):
            self._problems.skip(phrase.place, phrase.stop)

    @property
    def _awaits_messages(self) -> bool:
        return self._sent is not None and bool(self._sent.demand) and not self._sent.messages

    def _names_the_cache(self, section: Section, name: Name) -> bool:
        """As C_k does in "user k stores C_k = ...". Any other letter than Z names a message."""
        cache = self._cache
        if not cache or cache.entries or cache.name.is_formula:
            return False
        ours, theirs = (
            {*letters_in(section.place.text, span.start, span.stop)} if span else None
            for span in (name.subscript, cache.name.subscript)
        )
        is_stored = not any(entry.is_wanted for entry in section.entries)
        return is_stored and ours is not None and ours == theirs and name.title[0] not in "XY"

    def _check_number(self, section: Section, name: Name) -> None:
        if name.subscript is None and not name.number and name.title != "user":
            self._problems.error(
                section.place, "users, caches and mirrors count from 1. Renumber them."
            )
        if name.number > limits.USERS.most:
            with located(section.place.where):
                limits.USERS.check(name.number, "the scheme has")

    def _sends(self, section: Section, name: Name) -> bool:
        """Whether a bare "User 2:" or "Mirror 1:" names a sender and not a cache."""
        if name.kind != "node":
            return False
        entries = section.entries
        if entries and entries[0].is_wanted:
            is_on_its_line = entries[0].node.place.line == section.place.line
            if is_on_its_line or all(entry.is_wanted for entry in entries):
                return True
        is_known = name.is_mirror or name.node in self._outline.nodes or not self._is_sheet
        return self._sent is not None and is_known

    def _send(self, section: Section, name: Name) -> None:
        self._outline.users_send |= name.kind == "sender" and not (name.is_server or name.is_mirror)
        self._check_sender_was_used()
        self._sender = None if name.is_server else section
        self._server = section.token if name.is_server else None
        self._is_sender_unused = True
        self._cache = None
        if self._doubt == "another sender":
            self._doubt = ""
        if self._sent is None:
            self._deliver(section, None, is_certain=False)

    def _store(self, section: Section, name: Name) -> None:
        self.finish()
        # A header or a phrase may name a cache, and what follows name it again.
        earlier = self._cache
        if earlier and not earlier.entries:
            has_no_index = name.subscript is not None and not name.subscript
            if name.is_formula and (earlier.name.is_mirror or has_no_index):
                return
            is_same = earlier.name.node == name.node or earlier.name.subscript
            if is_same and not (earlier.said_empty and earlier.name.is_formula):
                self._outline.caches.pop()
                self._skip_other_owner(earlier, section, name)
        self._cache = Stored(section, name)
        self._outline.caches.append(self._cache)
        self._outline.nodes.add(name.node)
        self._sent = None
        self._sender = None
        self._doubt = ""

    def _skip_other_owner(self, phrase: Stored, section: Section, name: Name) -> None:
        """In "user j stores Z_k", the formula counts and the phrase is skipped."""
        plain = section.place.text.plain
        said, written = (
            re.sub(r"[^\w+-]|_", "", plain[span.start : span.stop]) if span else None
            for span in (phrase.name.subscript, name.subscript)
        )
        if phrase.name.subscript and said != written:
            self._problems.skip(phrase.section.place, phrase.name.subscript.stop)

    def _ask(self, section: Section, name: Name) -> None:
        if name.kind == "demand" and not name.items:
            sentence = "give each user from 1 on one file, as in (A,B):."
            self._problems.error(section.place, sentence)
        self._doubt = ""
        is_certain = not section.is_heading and not (name.kind == "any" and not name.is_pointed)
        self._deliver(section, name.items or None, is_certain, name.title)

    def _name_message(self, section: Section, name: Name) -> None:
        if name.kind == "message":
            self._title = name.title if len(name.title) > 1 or name.title.isdigit() else ""
        self._unused_label = (
            section if name.kind == "message" and not name.title.isdigit() else None
        )
        self._cache = None
        if self._sent is None:
            self._deliver(section, None, is_certain=False, title=self._title)

    def _deliver(
        self, section: Section, demand: tuple[str, ...] | None, is_certain: bool, title: str = ""
    ) -> None:
        sent = self._sent
        is_only_mentioned = not section.entries and section.is_among_words
        begins_anew = is_certain and not title and not is_only_mentioned
        if sent and sent.demand == demand and not (begins_anew and sent.messages):
            sent.is_certain |= is_certain
        elif demand is None and not is_certain and (general := self._general_delivery()):
            self._sent = general
        else:
            self._sent = Sent(section, demand, is_certain=is_certain)
            self._outline.deliveries.append(self._sent)
            self._sender = self._sender if self._is_sender_unused else None
        self._cache = None
        self._title = title

    def _general_delivery(self) -> Sent | None:
        """The families of a construction's messages may stand apart, with caches between them."""
        if not self._outline.passages[-1].is_construction:
            return None
        return next((sent for sent in self._outline.deliveries if sent.demand is None), None)

    def _fill(self, section: Section) -> None:
        if section.name and section.name.kind in ("subfiles", "reads"):
            if section.name.kind == "reads" and section.entries:
                self._problems.remark(section.entries[0].node.place, _NO_OWNER)
            return
        entries = section.entries
        if entries and not self._is_trusted(section):
            return
        if self._cache is not None:
            stored = _count_stored(section)
            self._cache.entries += entries[:stored]
            self._cache.said_empty |= section.said_empty or section.is_unreadable
            entries = entries[stored:]
            if not entries:
                return
        if entries and self._sent is None:
            if not entries[0].is_wanted:
                self._problems.remark(entries[0].node.place, _NO_OWNER)
                return
            self._deliver(section, None, is_certain=True)
        if self._sent is not None:
            self._sent.said_empty |= section.said_empty or section.is_unreadable
            self._is_sender_unused = False
            for entry in entries:
                self._sent.messages.append(Message(entry, self._sender, self._title))
                self._title = ""

    def _is_trusted(self, section: Section) -> bool:
        """Whether prose leaves no doubt of whose the entries are. Else they are a remark."""
        place = section.entries[0].node.place
        if self._doubt and self._cache is None:
            self._problems.remark(
                place,
                f"no cache or demand is named for these terms, and the words above them may speak "
                f"of {self._doubt}. Name their demand or their sender again.",
            )
            return False
        if self._prose is None:
            return True
        if self._prose.may_introduce_other_terms:
            self._problems.remark(place, _NO_OWNER)
            return False
        self._stretch = self._stretch or section
        self._outline.below_prose[section] = self._stretch
        return True


def _count_stored(section: Section) -> int:
    """Below a cache's own line, an entry with d_k begins the delivery."""
    for index, entry in enumerate(section.entries):
        is_below = section.name is None or entry.node.place.line > section.place.line
        if entry.is_wanted and is_below:
            return index
    return len(section.entries)


def _as_cache(items: list[Section | Prose], cache: int, passage: Passage) -> list[Section | Prose]:
    """In its place in a table's list, a string needs no name, and C_2 = or 2: names a cache."""
    sections = [item for item in items if isinstance(item, Section)]
    name = sections[0].name if sections else None
    if name and name.kind == "message" and (found := _ANY_CACHE.fullmatch(name.title)):
        sections[0].name = Name("cache", int(found[1]))
    elif name and name.kind in ("cache", "node") and name.subscript:
        sections[0].name = Name("cache", cache)
    elif not name or not any(
        each.name and each.name.kind in ("cache", "node") for each in sections
    ):
        return [Section(Name("cache", cache), Place(passage.text, 0), said_empty=True), *items]
    return items


def _with_wishes_joined(items: list[Section | Prose], problems: Problems) -> list[Section | Prose]:
    """Make one demand of "d_1 = A, d_2 = B"."""
    joined: list[Section | Prose] = []
    asked: list[str] = []
    for item in items:
        if isinstance(item, Prose) or item.name is None or item.name.kind != "wish":
            joined.append(item)
            continue
        last = next((each for each in reversed(joined[-3:]) if isinstance(each, Section)), None)
        goes_on = (
            last is not None and last.name and last.name.items == tuple(asked) and not last.entries
        )
        if item.name.number == 1:
            asked = []
        elif last and goes_on and item.name.number == len(asked) + 1:
            joined.remove(last)
            item.place = last.place
        else:
            problems.remark(
                item.place, "give the users' requests in order from user 1, or as (A,B):."
            )
            joined.append(Prose(item.place, "", names_demand=True))
            item.name = None
            joined.append(item)
            continue
        asked.append(item.name.items[0])
        item.name = Name("demand", items=tuple(asked))
        joined.append(item)
    return joined
