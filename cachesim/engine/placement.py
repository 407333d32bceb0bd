"""Making a library, and filling caches from it."""

from collections.abc import Callable

import numpy as np

from cachesim.engine.layout import Layout
from cachesim.engine.program import Store
from cachesim.engine.ranges import Ranges
from cachesim.model.arrays import Bytes

_BLOCK = 2**20
_FILES_AT_ONCE = 256


def empty(size: int) -> Bytes:
    """An uninitialised buffer in memory."""
    return np.empty(size, dtype=np.uint8)


def random_library(files: int, file_size: int, seed: int) -> Store:
    """Random files: the raw output of PCG64, which is the same in every version of numpy."""
    data, generator = empty(files * file_size), np.random.PCG64(seed)
    for start in range(0, len(data), _BLOCK):
        block = data[start : start + _BLOCK]
        words = generator.random_raw(-(-len(block) // 8))
        block[:] = words.astype("<u8", copy=False).view(np.uint8)[: len(block)]
    return Store(data, files, file_size)


def fill_cache(
    layout: Layout, library: Store, user: int, allocate: Callable[[int], Bytes] = empty
) -> Store:
    """A user's cache, in a buffer of its own."""
    copies, xors = layout.placement(user)
    plain = library.files * copies.size
    data, source = allocate(plain + xors.size), Ranges(library)
    for first in range(0, library.files, _FILES_AT_ONCE):
        files = np.arange(first, min(first + _FILES_AT_ONCE, library.files))
        source.run(copies, files[None, :], data[first * copies.size :])
    source.run(xors, np.zeros((0, 1), dtype=np.int64), data[plain:])
    return Store(data, library.files, copies.size)
