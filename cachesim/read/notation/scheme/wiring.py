"""The network that a table or a sheet is on: what is given, and what its names imply."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cachesim.model import limits
from cachesim.model.errors import InputError
from cachesim.model.network import SERVER, Network, read_reads, sender_name
from cachesim.model.numbers import counted
from cachesim.read.notation.formula.choices import MISTAKES, mistake_at
from cachesim.read.notation.formula.evaluate import Evaluator
from cachesim.read.notation.formula.values import Value, as_set, shortened
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.formulas import CacheFormulas, Formulas
from cachesim.read.notation.scheme.numbering import Numbering
from cachesim.read.notation.scheme.outline import Stored
from cachesim.read.notation.settings import Settings


class Wiring:
    """The `network`, how its `users`, `caches` and `mirrors` are indexed, and where each is named.

    The last of the `caches` are the mirrors' if those have no names of their own.
    """

    def __init__(
        self,
        formulas: Formulas,
        columns: dict[Value, Place],
        evaluator: Evaluator,
        settings: Settings,
    ) -> None:
        """`columns` are those of an array that is given by its cell."""
        self._formulas = formulas
        self._evaluator = evaluator
        self._settings = settings
        self._indices: dict[Stored, set[Value]] = {}
        cache_places = columns | dict(self._named(is_mirror=False))
        mirror_places = dict(self._named(is_mirror=True))
        if not cache_places:
            advice = "Begin each with Z_1 =, User 1: or Cache 1:."
            if formulas.is_general:
                advice = "Call the cache of user k Z_k, as in Z_k = {W_{n,k} : n ∈ [N]}."
            raise InputError(f"it names no cache. {advice}")
        self.caches = _numbered("cache", cache_places)
        self.mirrors = _numbered("cache for mirror", mirror_places)
        self.places = [cache_places[index] for index in self.caches.indices]
        self.places += [mirror_places[index] for index in self.mirrors.indices]

        messages = [message for each in formulas.messages.values() for message in each]
        senders = [message.sender for message in messages]
        mirrors = self._count_mirrors([each.number for each in senders if each and each.is_mirror])
        own_caches = len(self.caches)
        if mirrors and not self.mirrors:
            self.mirrors = Numbering("mirror", range(1, mirrors + 1))
            if own_caches == _count_users_named(formulas, settings) + mirrors > mirrors:
                own_caches -= mirrors
        self.users, reads = self._reads(own_caches)
        self.first_mirror = own_caches
        """The position of the first mirror's cache."""

        all_by_users = bool(senders) and all(each and not each.is_mirror for each in senders)
        has_no_server = formulas.outline.users_send and all_by_users and not (mirrors or reads)
        self.network = Network(
            len(self.users), reads, mirrors, settings.server and not has_no_server
        )
        self._senders = frozenset(self.network.senders)

    def _named(self, is_mirror: bool) -> Iterator[tuple[Value, Place]]:
        for cache in self._formulas.caches:
            stored = cache.stored
            if stored.name.is_mirror != is_mirror:
                continue
            if not (stored.entries or stored.said_empty or stored.section.place.text.source.part):
                sentence = "nothing follows this cache's name. Write its entries, or ∅."
                raise UnreadableError(stored.section.place, sentence)
            indices = self._indices.setdefault(stored, set())
            for formula in cache.extents:
                for _, (index,) in self._evaluator.choices(formula):
                    indices.add(index)
                    limits.USERS.check(len(indices), "the scheme has at least")
                    yield index, stored.section.place

    def _count_mirrors(self, sending: Sequence[int]) -> int:
        count = self._settings.mirrors or len(self.mirrors) or max(sending, default=0)
        if self.mirrors and len(self.mirrors) != count:
            raise InputError(
                f"it fills {counted(len(self.mirrors), 'mirror')}, but there are {count}. "
                "Give each its cache, or ∅."
            )
        return count

    def _reads(self, caches: int) -> tuple[Numbering, tuple[tuple[int, ...], ...] | None]:
        """The users, and the caches of each unless they are simply its own."""
        written = self._settings.reads
        if written is not None:
            users = Numbering("user", range(1, len(read_reads(written, caches)) + 1))
        elif self._formulas.reads:
            users, written = self._written_reads()
        else:
            return Numbering("user", self.caches.indices[:caches]), None
        return users, tuple(tuple(each - 1 for each in own) for own in read_reads(written, caches))

    def _written_reads(self) -> tuple[Numbering, list[list[int]]]:
        reads: dict[Value, list[int]] = {}
        for section, formula in self._formulas.reads:
            caches_of = self._evaluator.function(formula.body)
            for scope, (user,) in self._evaluator.choices(formula):
                value = caches_of(scope)
                is_several = isinstance(value, frozenset) and value not in self.caches
                try:
                    indices = as_set(value) if is_several else [value]
                    caches = sorted(self.caches.position(index) + 1 for index in indices)
                except MISTAKES as error:
                    raise mistake_at(formula.body, scope, error) from None
                if reads.setdefault(user, caches) != caches:
                    sentence = (
                        f"the caches of user {shortened(user)} are given twice. Keep one line."
                    )
                    raise UnreadableError(section.place, sentence)
        users = Numbering("user", reads)
        if (gap := users.first_gap()) is not None:
            raise UnreadableError(section.place, f"say which caches user {gap} reads, too.")
        return users, [reads[user] for user in users.indices]

    def positions_of(self, cache: CacheFormulas) -> dict[Value, int]:
        """The index of each cache that a name stands for, with its position in the plan."""
        is_mirror = cache.stored.name.is_mirror
        numbering = self.mirrors if is_mirror else self.caches
        first = self.first_mirror if is_mirror else 0
        return {index: first + numbering.position(index) for index in self._indices[cache.stored]}

    def name_of(self, position: int) -> str:
        if position < self.first_mirror:
            return f"cache {shortened(self.caches.indices[position])}"
        return f"the cache of mirror {position - self.first_mirror + 1}"

    def check_sender(self, sender: int, place: Place) -> None:
        if sender in self._senders:
            return
        advice = "Check its number."
        if sender == SERVER or (sender > 0 and self.network.server):
            advice = (
                "Users send only if there is no server (--no-server), and then every message "
                "needs its sender, as in User 2 sends."
            )
        raise UnreadableError(
            place, f"{sender_name(sender)} does not send on this network. {advice}"
        )


def _count_users_named(formulas: Formulas, settings: Settings) -> int:
    """How many users the flags, the first demand or the terms with d_k speak of."""
    demand = next((sent.demand for sent in formulas.messages), None)
    return settings.caches or len(demand or ()) or formulas.terms.highest_user


def _numbered(noun: str, places: dict[Value, Place]) -> Numbering:
    numbering = Numbering(noun, places)
    for index in numbering.indices:
        if type(index) is not type(numbering.indices[0]) or isinstance(index, Fraction):
            sentence = f"{shortened(index)} is not the number of one cache. Write each as in Z_1 =."
            raise UnreadableError(places[index], sentence)
    if (gap := numbering.first_gap()) is not None:
        numbers = [index for index in numbering.indices if isinstance(index, int)]
        after = min(numbers, key=lambda index: (index < gap, index))
        raise UnreadableError(
            places[after], f"there is no {noun} {gap}. Add it, with ∅ if it is empty."
        )
    return numbering
