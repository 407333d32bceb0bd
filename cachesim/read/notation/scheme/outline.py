"""The caches and the deliveries of a text, before their formulas are worked out."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import Problems
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.passage import Entry, Passage, Section


class Message(NamedTuple):
    entry: Entry
    sender: Section | None
    """The section that names its sender, unless that is the server."""
    title: str


@dataclass(eq=False)
class Stored:
    """A cache, or with a variable in its name a family of them."""

    section: Section
    name: Name
    entries: list[Entry] = field(default_factory=list)
    said_empty: bool = False


@dataclass(eq=False)
class Sent:
    """A delivery. Without a `demand`, it serves them all."""

    section: Section
    demand: tuple[str, ...] | None
    messages: list[Message] = field(default_factory=list)
    is_certain: bool = True
    """False if only a heading, a sender or a message's name began it."""
    said_empty: bool = False


class Outline:
    """The caches, the deliveries and the other formulas of one or more passages."""

    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.passages: list[Passage] = []
        self.caches: list[Stored] = []
        self.deliveries: list[Sent] = []
        self.reads: list[Section] = []
        self.subfiles: list[Section] = []
        """The formulas W_n = {...}."""
        self.nodes: set[int] = set()
        """The users and the mirrors whose caches were named by number."""
        self.users_send = False
        """Whether a user is said to send in so many words. "User 2:" may name whom it is for."""
        self.below_prose: dict[Section, Section] = {}
        """Each section of bare terms below prose, with the first of its stretch."""

    @property
    def entries(self) -> list[Entry]:
        """Those of the subfiles, of the caches and of the deliveries."""
        return [
            *(entry for section in self.subfiles for entry in section.entries),
            *(entry for cache in self.caches for entry in cache.entries),
            *(message.entry for sent in self.deliveries for message in sent.messages),
        ]

    @property
    def signs(self) -> dict[str, Place]:
        """Each sign that adds terms, with one place where it does."""
        return {sign: place for each in self.passages for sign, place in each.signs.items()}

    def forget_sections(self) -> None:
        """An entry and its section refer to each other, so a long text would be slow to free."""
        for entry in self.entries:
            if entry.section not in self.subfiles:
                entry.section.entries = []
