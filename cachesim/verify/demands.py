"""Which demand vectors to simulate. Each choice is a numbered list that is made block by block."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from cachesim.model.arrays import Ints
from cachesim.model.errors import InputError, quoted
from cachesim.model.names import read_demand
from cachesim.model.numbers import whole
from cachesim.model.plan import Demand
from cachesim.model.system import System

Request: TypeAlias = Literal["auto", "all", "listed"] | int | tuple[Demand, ...]
"""A keyword, the size of a random sample, or the demands themselves."""
_KEYWORDS: dict[str, Request] = {"auto": "auto", "all": "all", "listed": "listed"}


def read_request(value: object, system: System) -> Request:
    """Read a keyword, "random:1000", one demand, or a list of demands."""
    items = [*value] if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    words = [item.strip().lower() if isinstance(item, str) else "" for item in items]
    for word in words:
        keyword, _, count = (part.strip() for part in word.partition(":"))
        if (word in _KEYWORDS or keyword == "random") and len(items) > 1:
            raise InputError(f"the demands {quoted(word)} cannot be combined with others.")
        if word in _KEYWORDS:
            return _KEYWORDS[word]
        if keyword == "random":
            return whole(count, "the size of the sample in random:SIZE")
    if not items:
        raise InputError("the list of demands is empty.")
    single_files = (isinstance(i, int) or len(w) == 1 for i, w in zip(items, words, strict=True))
    if system.users > 1 and len(items) > 1 and all(single_files):
        items = [items]
    try:
        return tuple(dict.fromkeys(read_demand(d, system.files, system.users) for d in items))
    except InputError as error:
        if not any(word[:3].isalpha() and len(word) > 2 for word in words):
            raise
        raise InputError(
            f"{error} The other choices are auto, all, listed and random:1000."
        ) from None


def most_distinct(system: System) -> Demand:
    """A demand with as many distinct files as there can be."""
    return tuple(user % system.files for user in range(system.users))


def complexity(demand: Demand) -> tuple[int, Demand]:
    """The order in which counterexamples are shown: few distinct files first."""
    return len(set(demand)), demand


@dataclass(frozen=True)
class Every:
    """All demands, in counting order."""

    system: System

    @property
    def count(self) -> int:
        return int(self.system.files**self.system.users)

    def block(self, start: int, stop: int) -> Ints:
        """The demands from `start` to `stop`, one in each column.

        >>> Every(System(2, [0, 0])).block(1, 4).tolist()
        [[0, 1, 1], [1, 0, 1]]
        """
        files, block = self.system.files, _blank(self.system, stop - start)
        for place, row in enumerate(block[::-1]):
            period = min(files**place, stop)
            # Write at most one cycle of this user's file, and then copy that cycle along.
            end = min(stop, start + period * files)
            steps = np.arange(start // period, (end - 1) // period + 2)
            lengths = np.diff((steps * period).clip(start, end))
            cycle = (steps[:-1] % files).astype(row.dtype).repeat(lengths)
            row[:] = np.tile(cycle, -(-len(row) // len(cycle)))[: len(row)]
        return block


@dataclass(frozen=True)
class Given:
    """The demands that a user named."""

    system: System
    demands: tuple[Demand, ...]

    @property
    def count(self) -> int:
        return len(self.demands)

    def block(self, start: int, stop: int) -> Ints:
        block = _blank(self.system, stop - start)
        block.T[:] = self.demands[start:stop]
        return block


@dataclass(frozen=True)
class Sample:
    """A seeded sample without repeats. It opens with the most and the least varied demand.

    Demand i is i under a keyed permutation, so any block can be made alone, in any process. The
    permutation covers the leading users, up to 2^62 demands; later users get hashed files.
    """

    system: System
    count: int
    seed: int

    def block(self, start: int, stop: int) -> Ints:
        block = self._shuffled(start, stop)
        leading = sum(self._halves)
        openers = list(dict.fromkeys([most_distinct(self.system), (0,) * self.system.users]))
        # An opener that comes up later is swapped for a demand that the openers displaced.
        usual = [tuple(demand) for demand in self._shuffled(0, len(openers)).T.tolist()]
        displaced = [d for d in usual if all(d[:leading] != o[:leading] for o in openers)]
        late = [o for o in openers if all(d[:leading] != o[:leading] for d in usual)]
        swaps = [
            ((block[:leading] == np.array(opener[:leading], block.dtype)[:, None]).all(0), other)
            for opener, other in zip(late, displaced, strict=True)
        ]
        for where, other in swaps:
            block.T[where.nonzero()] = other
        for position, opener in enumerate(openers):
            if start <= position < stop:
                block[:, position - start] = opener
        return block

    @property
    def _halves(self) -> tuple[int, int]:
        """How many users' files each half of the permuted number stands for."""
        most = int(31 / math.log2(max(self.system.files, 2)))
        leading = min(self.system.users, 2 * most)
        return leading // 2, leading - leading // 2

    def _shuffled(self, start: int, stop: int) -> Ints:
        files, block = self.system.files, _blank(self.system, stop - start)
        keys = iter(np.random.SeedSequence([self.seed, 1]).generate_state(4 + len(block)))
        sizes = [files**users for users in self._halves]
        number = np.arange(start, stop)
        quotient = number // sizes[1]
        halves = [half.astype(np.uint32) for half in (quotient, number - quotient * sizes[1])]
        for side in (0, 1, 0, 1):  # A Feistel network: each step can be undone.
            step = _remainder(_scramble(halves[1 - side], next(keys)), sizes[side])
            halves[side] = _remainder(halves[side] + step, sizes[side])
        rows = iter(block)
        for half, users in zip(halves, self._halves, strict=True):
            for _ in range(users):
                next(rows)[:], half = _remainder(half, files), half // files
        for row in rows:
            row[:] = _remainder(_scramble(halves[0] ^ halves[1], next(keys)), files)
        return block


Selection: TypeAlias = Every | Given | Sample


def _blank(system: System, count: int) -> Ints:
    return np.empty((system.users, count), dtype=np.min_scalar_type(system.files))


def _scramble(values: Ints, key: int) -> Ints:
    mixed: Ints = (values ^ key) * np.uint32(0x9E3779B1)
    mixed ^= mixed >> 15
    mixed *= np.uint32(0x85EBCA6B)
    mixed ^= mixed >> 13
    return mixed


def _remainder(values: Ints, divisor: int) -> Ints:
    """`values % divisor`. numpy vectorises division by a constant, but not the remainder."""
    result: Ints = values - values // divisor * divisor
    return result
