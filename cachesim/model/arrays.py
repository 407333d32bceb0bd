"""Small numpy idioms for ragged and for very large integers."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints: TypeAlias = NDArray[Any]
"""Integers of any width. Positions in a file become Python integers when they pass 64 bits."""
Bools: TypeAlias = NDArray[np.bool_]
Bytes: TypeAlias = NDArray[np.uint8]


def integers(values: ArrayLike, bound: int = 0) -> Ints:
    """`values` in a type that is exact for results up to `bound`."""
    return np.asarray(values, dtype=np.int64 if bound < 2**63 else object)


def offsets(lengths: Ints) -> Ints:
    """Where runs of these lengths start when laid end to end, and where the last one ends.

    >>> offsets(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    result = np.zeros(len(lengths) + 1, dtype=object if lengths.dtype == object else np.int64)
    lengths.cumsum(out=result[1:])
    return result


def runs(starts: Ints, lengths: Ints) -> Ints:
    """The ranges `start, ..., start + length - 1`, end to end.

    >>> runs(np.array([10, 20]), np.array([2, 3])).tolist()
    [10, 11, 20, 21, 22]
    """
    bounds = offsets(lengths)
    result: Ints = (starts - bounds[:-1]).repeat(lengths)
    result += np.arange(bounds[-1])
    return result


def equal_columns(*keys: Ints) -> list[Ints]:
    """Group the positions at which all `keys` agree. Each group is in ascending order.

    >>> [group.tolist() for group in equal_columns(np.array([7, 5, 7]))]
    [[1], [0, 2]]
    """
    count = len(keys[0])
    if count == 0:
        return []
    order = np.lexsort(keys)
    changes = np.zeros(count - 1, dtype=bool)
    for key in keys:
        ordered = key[order]
        changes |= ordered[1:] != ordered[:-1]
    ends = [0, *(changes.nonzero()[0] + 1).tolist(), count]
    return [order[start:stop] for start, stop in pairwise(ends)]
