"""Which demand vectors to simulate. Each choice is a numbered list that is made block by block."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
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
_SHUFFLED_AT_ONCE = 2**14
_LONG_RUN = 1024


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
    single_files = (
        isinstance(i, Integral) or len(w) == 1 for i, w in zip(items, words, strict=True)
    )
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
        block = _blank(self.system, stop - start)
        _count(block, start, self.system.files)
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
    """A seeded sample without repeats. It includes the most and the least varied demand.

    The sample is stratified: the first few users go through all their choices in turn, which
    also spares the engine their look-ups. Within a stratum, demand i is i under a keyed
    permutation, so any block can be made alone, in any process. The permutation covers up to
    2^62 demands; any further users get hashed files.
    """

    system: System
    count: int
    seed: int

    def block(self, start: int, stop: int) -> Ints:
        block = self._shuffled(start, stop)
        leading, fixtures, usual = sum(self._widths), self._fixtures, self._usual
        # A fixture that also comes up by itself is swapped there for a demand that they displaced.
        displaced = [d for d in usual if all(d[:leading] != f[:leading] for f in fixtures.values())]
        doubled = [f for f in fixtures.values() if all(d[:leading] != f[:leading] for d in usual)]
        swaps = [
            ((block[:leading] == np.array(fixture[:leading], block.dtype)[:, None]).all(0), other)
            for fixture, other in zip(doubled, displaced, strict=True)
        ]
        for where, other in swaps:
            block.T[where.nonzero()] = other
        for position, fixture in fixtures.items():
            if start <= position < stop:
                block[:, position - start] = fixture
        return block

    @cached_property
    def _usual(self) -> list[Demand]:
        """What the permutation has in the fixtures' places."""
        return [tuple(self._shuffled(at, at + 1)[:, 0].tolist()) for at in self._fixtures]

    @cached_property
    def _fixtures(self) -> dict[int, Demand]:
        """The demands that every sample has, by position: the first of their strata, if two."""
        demands = list(dict.fromkeys([most_distinct(self.system), (0,) * self.system.users]))
        files, counted = self.system.files, self._widths[0]
        if counted < 2:
            return dict(enumerate(demands[: self.count]))
        origin = self._shuffled(0, 1)[:counted, 0]
        fixtures = {}
        for demand in demands:
            digits = np.array(demand[:counted]) - origin
            digits[0] -= digits[1]
            fixtures[int(np.polyval(digits % files, files))] = demand
        return fixtures

    @property
    def _widths(self) -> tuple[int, int, int]:
        """How many users make up the stratum, and each half of the permuted number."""
        files = max(self.system.files, 2)
        counted = sum(files**users < min(self.count, 2**31) for users in range(1, 31))
        permuted = min(self.system.users - counted, 2 * (31 // (files - 1).bit_length()))
        return counted, permuted // 2, permuted - permuted // 2

    def _shuffled(self, start: int, stop: int) -> Ints:
        files, block = self.system.files, _blank(self.system, stop - start)
        keys = np.random.SeedSequence([self.seed, 1]).generate_state(5 + len(block)).tolist()
        counted = self._widths[0]
        _count(block[:counted], start, files)
        if counted > 1:  # A last, partial round would otherwise favour user 1's first files.
            _add(block[0], block[1], files)
        for row in block[:counted]:  # With a random shift, every demand is equally likely.
            _add(row, keys.pop() % files, files)
        for first in range(0, stop - start, _SHUFFLED_AT_ONCE):
            self._permute(block[counted:, first : first + _SHUFFLED_AT_ONCE], start + first, keys)
        return block

    def _permute(self, rows: Ints, start: int, keys: list[int]) -> None:
        """Fill in the files of the users that are not counted through."""
        files, (counted, *widths), key = self.system.files, self._widths, iter(keys)
        stop, sizes = start + rows.shape[1], [files**users for users in widths]
        index = np.arange(start, stop, dtype=np.uint32 if stop < 2**32 else np.int64)
        stratum, number = _divide(index, files**counted)
        tweak = _scramble(stratum.astype(np.uint32), next(key))
        halves = [half.astype(np.uint32) for half in _divide(number, sizes[1])[::-1]]
        for side in (0, 1, 0, 1):  # A Feistel network: each step can be undone.
            step = _divide(_scramble(halves[1 - side] ^ tweak, next(key)), sizes[side])[0]
            halves[side] = _divide(halves[side] + step, sizes[side])[0]
        unfilled = iter(rows)
        for half, users in zip(halves, widths, strict=True):
            for _ in range(users):
                next(unfilled)[:], half = _divide(half, files)
        for row in unfilled:
            row[:] = _divide(_scramble(halves[0] ^ halves[1], next(key)), files)[0]


Selection: TypeAlias = Every | Given | Sample


def _blank(system: System, count: int) -> Ints:
    return np.empty((system.users, count), dtype=np.min_scalar_type(2 * system.files))


def _count(rows: Ints, start: int, files: int) -> None:
    """Fill the columns with the digits, in base `files`, of the numbers from `start` on."""
    stop = start + rows.shape[1]
    for place, row in enumerate(rows[::-1]):
        period = min(files**place, stop)
        if period >= _LONG_RUN:
            for step in range(start // period, (stop - 1) // period + 1):
                row[max(step * period - start, 0) : (step + 1) * period - start] = step % files
        else:
            cycle = np.arange(start, min(stop, start + period * files)) // period % files
            row[:] = np.tile(cycle.astype(row.dtype), -(-len(row) // len(cycle)))[: len(row)]


def _add(row: Ints, amount: Ints | int, files: int) -> None:
    """Add modulo `files`, in place. The row is unsigned, so what is too small wraps to large."""
    row += amount
    np.minimum(row, row - files, out=row)


def _scramble(values: Ints, key: int) -> Ints:
    mixed: Ints = (values ^ key) * np.uint32(0x9E3779B1)
    mixed ^= mixed >> 15
    mixed *= np.uint32(0x85EBCA6B)
    mixed ^= mixed >> 13
    return mixed


def _divide(values: Ints, divisor: int) -> tuple[Ints, Ints]:
    """The remainders and the quotients. numpy vectorises `//` by a constant, but not `%`."""
    quotients = values // divisor
    return values - quotients * divisor, quotients
