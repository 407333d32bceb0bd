"""The problem that a scheme solves: a library and the users' cache sizes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from cachesim.model import limits
from cachesim.model.errors import InputError, quoted
from cachesim.model.numbers import Number, exact, whole


@dataclass(frozen=True, init=False)
class System:
    """A server with `files` files (N), and one user for each cache size (M_k, in files).

    A size is a number, a fraction such as "3/2", or a share of the library such as "25%".
    "3x2" stands for three users with a cache of 2.

    >>> System(files=4, caches="3x2,25%") == System(files=4, caches=[2, 2, 2, 1])
    True
    """

    files: int
    caches: tuple[Fraction, ...]

    def __init__(self, files: int, caches: str | Iterable[Number]) -> None:
        files = read_files(files)
        sizes = tuple(read_cache(size, files) for size in per_user(caches))
        for user, size in enumerate(sizes, 1):
            if not 0 <= size <= files:
                raise InputError(
                    f"user {user} has a cache of {size}, but a cache holds between 0 and "
                    f"N = {files} files. Change that size or the number of files."
                )
        object.__setattr__(self, "files", files)
        object.__setattr__(self, "caches", sizes)

    @property
    def users(self) -> int:
        """The number of users (K)."""
        return len(self.caches)

    def __str__(self) -> str:
        return f"N = {self.files}, K = {self.users}, caches {caches_text(self.caches)}"


def read_files(files: object) -> int:
    """Read the number of files."""
    count = whole(files, "the number of files")
    limits.FILES.check(count, "the library has")
    return count


def read_cache(size: object, files: int) -> Fraction:
    """Read one cache size, in files."""
    if isinstance(size, str) and size.strip().endswith("%"):
        return exact(size.strip()[:-1], "a cache size") * files / 100
    return exact(size, "a cache size")


def per_user(caches: str | Iterable[object]) -> list[object]:
    """Spell a list of sizes out, one for each user, without reading the sizes.

    >>> per_user("2x3m, m")
    ['3m', '3m', 'm']
    """
    if isinstance(caches, str):
        text = caches.strip().strip("[]()").strip().rstrip(",;")
        caches = re.split(r"[,;]", text) if text else []
    if not isinstance(caches, Iterable) or isinstance(caches, dict | bytes):
        raise InputError(f"caches must list one size per user, as in 2,2,1, not {quoted(caches)}.")
    sizes: list[object] = []
    for size in caches:
        count = 1
        if isinstance(size, str):
            *times, text = re.split(r"[xX×]", size, maxsplit=1)
            count = whole(times[0], f"the count in {quoted(size)}") if times else 1
            size = text.strip()
        limits.USERS.check(len(sizes) + count, "the system has at least")
        sizes += [size] * count
    if not sizes:
        raise InputError("there are no caches. Give one size per user, as in 2,2,2,1.")
    return sizes


def caches_text(caches: Iterable[Fraction], separator: str = ", ") -> str:
    """Cache sizes as `System` reads them, with long runs folded.

    >>> caches_text(System(8, "5x4,2,3/2").caches)
    '5x4, 2, 3/2'
    """
    parts: list[str] = []
    for size, run in groupby(caches):
        count = len(list(run))
        parts += [f"{count}x{size}"] if count > 4 else [str(size)] * count
    return separator.join(parts)
