"""From entries in terms of labels to the sums of a plan, with one for each part of a subfile."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cachesim.model import limits, sources
from cachesim.model.arrays import Bools, integers
from cachesim.model.plan import Demand
from cachesim.model.sums import Sums, Term
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.contents import Summed
from cachesim.read.notation.scheme.expand import EVERY_FILE
from cachesim.read.notation.scheme.subfiles import Subfiles


class Placed(NamedTuple):
    """Sums, and where each was written."""

    sums: Sums
    places: list[str]


class Pieces:
    def __init__(self, subfiles: Subfiles, files: int) -> None:
        self._subfiles = subfiles
        self._files = files
        self._count = 0
        self._words: dict[Place, str] = {}

    def placement(self, caches: Sequence[Sequence[Summed]]) -> tuple[Bools, dict[int, Placed]]:
        """The subfiles that each cache holds of every file, and its other entries."""
        count = len(self._subfiles.labels)
        limits.PLAN_CELLS.check(len(caches) * count, "the table has")
        holders = np.zeros((len(caches), count), dtype=bool)
        coded = {}
        for cache, entries in enumerate(caches):
            common, others = self._stored(entries)
            holders[cache, list(common)] = True
            if others:
                places = [self._where(place) for _, place in others]
                coded[cache] = Placed(Sums.of(terms for terms, _ in others), places)
        return holders, coded

    def _stored(self, entries: Sequence[Summed]) -> tuple[set[int], list[tuple[list[Term], Place]]]:
        common: set[int] = set()
        sums: list[tuple[list[Term], Place]] = []
        for entry in entries:
            source, label, _ = entry.terms[0]
            pieces = self._subfiles.pieces[label]
            if source != EVERY_FILE:
                sums += [(terms, entry.place) for terms in self._sums(entry)]
            elif common.isdisjoint(pieces):
                common.update(pieces)
            else:
                self._count_terms(self._files * len(pieces))
                every = map(sources.of_file, range(self._files))
                sums += [([Term(file, piece)], entry.place) for file in every for piece in pieces]

        plain = {terms[0] for terms, _ in sums if len(terms) == 1 and terms[0].coefficient == 1}
        copies = Counter(term.piece for term in plain if term.piece not in common)
        complete = {piece for piece, count in copies.items() if count == self._files}
        folded = {term for term in plain if term.piece in complete}
        others = []
        for terms, place in sums:
            if len(terms) == 1 and terms[0] in folded:
                folded.remove(terms[0])  # A second copy takes its own room.
            else:
                others.append((terms, place))
        return common | complete, others

    def delivery(self, messages: Sequence[Summed], demand: Demand | None) -> Placed:
        """The messages for one demand, or with None for all."""
        sums: list[list[Term]] = []
        names: list[str] = []
        origins: list[Summed] = []
        for number, message in enumerate(messages, 1):
            parts = self._sums(message)
            sums += parts
            origins += [message] * len(parts)
            # Where one message became several, the later ones keep the author's numbers.
            title = message.title or (str(number) if len(sums) != number else "")
            if len(parts) == 1:
                names.append(title)
            else:
                names += [f"{title} (part {part + 1})" for part in range(len(parts))]
        result = Sums.of(sums)
        if any(names):
            result = replace(result, names=tuple(names))
        if any(message.sender for message in origins):
            result = result.sent_by(integers([message.sender for message in origins]))
        if demand is not None and not sources.is_file(result.source).all():
            every_file = sources.of_file(np.arange(self._files))
            result = result.with_sources(sources.of_file(integers(demand)), every_file)
        return Placed(result, [self._where(message.place) for message in origins])

    def _sums(self, entry: Summed) -> list[list[Term]]:
        """A lone part is padded to the length of a subfile, so it is only in the first sum."""
        pieces = [self._subfiles.pieces[label] for _, label, _ in entry.terms]
        lengths = set(map(len, pieces))
        self._count_terms(sum(map(len, pieces)))
        shares = self._subfiles.shares
        if shares and len(lengths - {0}) > 1 and len({shares[each[0]] for each in pieces}) > 1:
            sentence = "parts of unequal sizes meet a whole subfile. Mark every term."
            raise UnreadableError(entry.place, sentence)
        terms = list(zip(entry.terms, pieces, strict=True))
        return [
            [
                Term(source, each[part], factor)
                for (source, _, factor), each in terms
                if part < len(each)
            ]
            for part in range(max(lengths))
        ]

    def _count_terms(self, count: int) -> None:
        self._count += count
        if self._count > limits.SHEET_TERMS.most:
            limits.SHEET_TERMS.check(self._count, "written out, the scheme has at least")

    def _where(self, place: Place) -> str:
        if place not in self._words:
            self._words[place] = place.where
        return self._words[place]
