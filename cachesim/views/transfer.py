"""What `place`, `deliver` and `decode` print."""

import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from cachesim.model.names import file_name
from cachesim.model.numbers import counted
from cachesim.transfer.phases import Receipt, Sizes
from cachesim.views.terminal import decimal, safe, table, wrap

_LISTED = 26
_HEADER = ["", "Payload bytes", "Header bytes"]


def placed_lines(receipt: Receipt) -> Iterator[str]:
    placement = receipt.placement
    system, size = placement.system, placement.file_size
    yield from wrap(f"{placement.scheme} for {system}; files padded to {counted(size, 'byte')}")
    files = [
        [str(index + 1), file_name(index, system.files), f"{file.length:,}", safe(file.name)]
        for index, file in enumerate(placement.files[:_LISTED])
    ]
    yield from ["", *table(["File", "", "Bytes", "Name"], files, "><><")]
    if system.files > _LISTED:
        yield f"and {counted(system.files - _LISTED, 'more file')}"
    caches = [
        [*_cells(sizes), f"{math.floor(cache * size):,}"]
        for sizes, cache in zip(receipt.sizes, system.caches, strict=True)
    ]
    yield from ["", *table([*_HEADER, "Capacity"], caches, "<>>>")]


def delivered_lines(receipt: Receipt) -> Iterator[str]:
    placement = receipt.placement
    rate = Fraction(receipt.sizes[0].payload, placement.file_size)
    yield from wrap(
        "The users ask for " + ", ".join(placement.files[f].name for f in receipt.demand)
    )
    yield from [
        "",
        *table([*_HEADER, "Rate"], [[*_cells(receipt.sizes[0]), decimal(rate)]], "<>>>"),
    ]


def decoded_lines(receipt: Receipt, out: Path) -> Iterator[str]:
    file = receipt.placement.files[receipt.demand[receipt.user]]
    yield from [*table(_HEADER, map(_cells, receipt.sizes), "<>>"), ""]
    yield from wrap(
        f"User {receipt.user + 1} decoded {file.name} into {out}: "
        f"{counted(file.length, 'byte')}, and its SHA-256 matches."
    )


def _cells(sizes: Sizes) -> list[str]:
    return [safe(sizes.path), f"{sizes.payload:,}", f"{sizes.header:,}"]
