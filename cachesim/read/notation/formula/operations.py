"""What each sign, function and relation does to values. All of it is exact."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, product

from cachesim.model import limits
from cachesim.read.notation.formula.nodes import BinderKind, Operator
from cachesim.read.notation.formula.values import (
    MistakeError,
    Value,
    as_number,
    as_set,
    as_whole,
    bounded,
    check_bits,
    described,
    in_order,
    simplest,
)


def check_members(count: int) -> None:
    limits.FORMULA_SET.check(count, "a set or a range would have")


def _add(left: Value, right: Value) -> Value:
    return bounded(as_number(left) + as_number(right))


def _subtract(left: Value, right: Value) -> Value:
    if isinstance(left, frozenset):
        return _without(left, right)
    return bounded(as_number(left) - as_number(right))


def _multiply(left: Value, right: Value) -> Value:
    return bounded(as_number(left) * as_number(right))


def _cross(*factors: Value) -> Value:
    """The sign × is the product of sets, or of numbers."""
    if not isinstance(factors[0], frozenset):
        return bounded(math.prod(map(as_number, factors)))
    sets = [as_set(factor) for factor in factors]
    check_members(math.prod(map(len, sets)))
    return frozenset(product(*sets))


def _divide(left: Value, right: Value) -> Value:
    if right == 0:
        raise MistakeError("this divides by 0.")
    return bounded(Fraction(as_number(left)) / as_number(right))


def _power(base: Value, exponent: Value) -> Value:
    if base == 2 and isinstance(exponent, frozenset):
        check_bits(len(exponent))
        check_members(2 ** len(exponent) * len(exponent) // 2)
        sizes = range(len(exponent) + 1)
        return frozenset(frozenset(each) for size in sizes for each in combinations(exponent, size))
    times = as_whole(exponent)
    if isinstance(base, frozenset):
        if times < 0:
            raise MistakeError("the power of a set cannot be negative.")
        check_bits(times)
        check_members(len(base) ** times * max(1, times // 8))
        return frozenset(product(base, repeat=times))
    number = Fraction(as_number(base))
    longest = max(abs(number.numerator), number.denominator)
    check_bits((longest.bit_length() - 1) * abs(times))
    if number == 0 and times < 0:
        raise MistakeError("this divides by 0.")
    return simplest(number**times)


def _choose(whole: Value, part: Value) -> Value:
    """A binomial coefficient, or of a set all its subsets of one size."""
    size = as_whole(part)
    count = len(whole) if isinstance(whole, frozenset) else as_whole(whole)
    if not 0 <= size <= count:
        return frozenset() if isinstance(whole, frozenset) else 0
    check_bits(min(count, min(size, count - size) * count.bit_length()))
    ways = math.comb(count, size)
    if not isinstance(whole, frozenset):
        return ways
    check_members(ways * max(1, size // 2))
    return frozenset(map(frozenset, combinations(whole, size)))


def _factorial(value: Value) -> Value:
    number = as_whole(value)
    if number < 0:
        raise MistakeError(f"{number} has no factorial.")
    check_bits(number * number.bit_length())
    return math.factorial(number)


def _modulo(number: Value, modulus: Value, first: int = 0) -> Value:
    """The remainder that lies from `first` on."""
    divisor = as_whole(modulus)
    if divisor < 1:
        raise MistakeError(f"a modulus must be at least 1, but this is {divisor}.")
    if isinstance(number, frozenset | tuple):
        return type(number)((as_whole(each) - first) % divisor + first for each in number)
    return (as_whole(number) - first) % divisor + first


def _cyclic(number: Value, modulus: "Value | None" = None) -> Value:
    if modulus is None:
        raise MistakeError("these brackets need their modulus, as in ⟨x⟩_K.")
    return _modulo(number, modulus, first=1)


def _interval(first: Value, last: Value) -> Value:
    numbers = range(as_whole(first), as_whole(last) + 1)
    check_members(numbers.stop - numbers.start)
    return frozenset(numbers)


def _members(value: Value, beside: Value) -> frozenset[Value]:
    """A bare element beside a set stands for the set of itself."""
    if not isinstance(value, frozenset):
        return frozenset([value])
    if isinstance(beside, frozenset) and _is_family(beside) and value and not _is_family(value):
        return frozenset([value])
    return value


def _is_family(members: frozenset[Value]) -> bool:
    return isinstance(next(iter(members), None), frozenset)


def _without(left: Value, right: Value) -> Value:
    kept = as_set(left)
    removed = _members(right, left)
    if kept and removed and {*map(_is_tuple, kept)}.isdisjoint(map(_is_tuple, removed)):
        raise MistakeError(f"{described(removed)} has no members like those of {described(kept)}.")
    return kept - removed


def _is_tuple(value: Value) -> bool:
    return isinstance(value, tuple)


def _union(left: Value, right: Value) -> Value:
    return _members(left, right) | _members(right, left)


def _size(value: Value) -> Value:
    if isinstance(value, frozenset | tuple):
        return len(value)
    number = as_number(value)
    return max(number, -number)


def _numbers_of(value: Value) -> list[Fraction | int]:
    if not as_set(value):
        raise MistakeError("the empty set has no least or greatest member.")
    return [as_number(member) for member in as_set(value)]


def item_of(items: Value, index: Value, first: int) -> Value:
    """An item of a tuple whose indices begin at `first`."""
    if not isinstance(items, tuple):
        raise MistakeError(f"only a tuple takes an index, but this is {described(items)}.")
    position = as_whole(index) - first
    if not 0 <= position < len(items):
        last = first + len(items) - 1
        raise MistakeError(f"{described(items)} has the items {first} to {last}, not {index}.")
    return items[position]


def _equal(left: Value, right: Value) -> bool:
    for kind in (frozenset, tuple):
        if isinstance(left, kind) != isinstance(right, kind):
            raise MistakeError(f"this compares {described(left)} with {described(right)}.")
    return bool(left == right)


def _is_member(member: Value, members: Value) -> bool:
    among = as_set(members)
    if member in among:
        return True
    # T ∈ S in place of T ⊆ S would else be quietly false, and so would k ∈ a family of sets.
    if among and isinstance(member, frozenset) and not _is_family(among):
        raise MistakeError(f"{described(member)} is no member of a set of numbers. Write ⊆.")
    if _is_family(among) and not isinstance(member, frozenset):
        raise MistakeError(f"{described(member)} is no member of a set of sets.")
    return False


def _is_less(left: Value, right: Value) -> bool:
    """Two sets or two tuples are compared by their order."""
    if isinstance(left, frozenset | tuple) and not _equal(left, right):
        return bool(in_order([left, right])[0] == left)
    return not _equal(left, right) and as_number(left) < as_number(right)


def _is_congruent(left: Value, right: Value, modulus: Value) -> bool:
    return _equal(_modulo(left, modulus), _modulo(right, modulus))


OPERATIONS: dict[Operator, Callable[..., Value]] = {
    "()": lambda value: value,
    "+": _add,
    "-": _subtract,
    "·": _multiply,
    "×": _cross,
    "/": _divide,
    "^": _power,
    "!": _factorial,
    "binom": _choose,
    "mod": _modulo,
    "pmod": _modulo,
    "cyclic": _cyclic,
    "floor": lambda number: math.floor(as_number(number)),
    "ceil": lambda number: math.ceil(as_number(number)),
    "gcd": lambda left, right: math.gcd(as_whole(left), as_whole(right)),
    "lcm": lambda left, right: bounded(math.lcm(as_whole(left), as_whole(right))),
    "min": lambda members: min(_numbers_of(members)),
    "max": lambda members: max(_numbers_of(members)),
    "size": _size,
    "interval": _interval,
    "span": _interval,
    "after": lambda end: as_whole(end) + 1,
    "before": lambda end: as_whole(end) - 1,
    "residues": lambda count: _interval(0, as_whole(count) - 1),
    "∪": _union,
    "∩": lambda left, right: as_set(left) & as_set(right),
    "∖": _without,
    "∈": _is_member,
    "∉": lambda member, members: not _is_member(member, members),
    "⊆": lambda left, right: as_set(left) <= as_set(right),
    "⊊": lambda left, right: as_set(left) < as_set(right),
    "⊈": lambda left, right: not as_set(left) <= as_set(right),
    "=": _equal,
    "≠": lambda left, right: not _equal(left, right),
    "≡": _is_congruent,
    "≢": lambda left, right, modulus: not _is_congruent(left, right, modulus),
    "<": _is_less,
    "≤": lambda left, right: not _is_less(right, left),
    "not": lambda holds: not holds,
    "asked": lambda user: True,
    "whole": lambda value: isinstance(value, int),
}
"""The function for each operator that only needs the values of its arguments."""

GATHERERS: dict[BinderKind, tuple["Value | None", Callable[[Value, Value], Value]]] = {
    "∑": (0, _add),
    "∏": (1, _multiply),
    "⋃": (frozenset(), _union),
    "⋂": (None, OPERATIONS["∩"]),
}
"""For each large sign, its value over nothing if it has one, and how it takes in one more value."""
