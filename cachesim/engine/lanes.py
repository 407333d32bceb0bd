"""Runs a program for thousands of demands at once. It suits subfiles of a few bytes.

Demands are the last axis: one row holds the same byte for every demand of the batch, so the XOR
of two single bytes becomes the XOR of two long rows.
"""

from functools import cached_property

import numpy as np

from cachesim.engine.program import Program, Store
from cachesim.model.arrays import Bytes, Ints

ALIGNMENT = 8
"""The number of demands in a batch must be a multiple of this."""
_TABLE_COLUMNS = 4096
_TABLE_BYTES = 2**22


class Lanes:
    """XORs rows of one store. It has the methods of `Ranges`, but takes no FIXED reads."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._demands: Ints = np.empty((0, 0), dtype=np.uint8)
        self._rows = np.empty((0, 0, 0), dtype=np.uint8)

    def run(
        self, program: Program, demands: Ints, out: Bytes, broadcast: Bytes | None = None
    ) -> Bytes:
        """Run a program for each column of `demands`, writing into the flat buffer `out`.

        The result, like `broadcast`, has a row for each demand; it is a transposed view.
        """
        count = demands.shape[1]
        rows = self._requested(demands).reshape(-1, count)
        result = out[: program.size * count].reshape(program.size, count)
        if program.leaves_gaps:
            result.fill(0)
        heard = rows if broadcast is None else broadcast.T
        for target, mine, theirs in program.bytewise:
            operands = [(rows, index) for index in mine] + [(heard, index) for index in theirs]
            source, index = operands.pop()
            total = source.take(index, axis=0)
            for source, index in operands:
                total ^= source.take(index, axis=0)
            result[target] = total
        return result.T

    def subtract(self, decoded: Bytes, demands: Ints, user: int) -> bool:
        """XOR the files that `user` asks for onto `decoded`, and say whether any bit is left."""
        difference = decoded.T
        difference ^= self._requested(demands)[user]
        return bool(difference.max())

    def _requested(self, demands: Ints) -> Bytes:
        """`rows[j, i, b]` is byte i of the file that user j asks for in demand b.

        When demands are counted through in order, most users ask for the same files as in the
        batch before, and their rows stay as they are.
        """
        if demands is self._demands:
            return self._rows
        if demands.shape == self._demands.shape:
            changed = (demands != self._demands).any(axis=1).nonzero()[0].tolist()
        else:
            changed = list(range(len(demands)))
            self._rows = np.empty((len(demands), self._store.width, demands.shape[1]), np.uint8)
        self._demands = demands
        for user in changed if self._store.width else ():
            files = demands[user]
            if files[0] == files[-1] and (files == files[0]).all():
                self._rows[user] = self._store.rows[files[0], :, None]
            else:
                table = self._table
                out = self._rows[user].view(table.dtype)
                table.take(self._codes(files, table.itemsize), axis=1, out=out, mode="wrap")
        return self._rows

    @cached_property
    def _table(self) -> Ints:
        """Each byte of the store for every run of a few files, so that one look-up does several."""
        files, width = self._store.files, self._store.width
        run = ALIGNMENT
        while run > 1 and files**run > min(_TABLE_COLUMNS, _TABLE_BYTES // (width * run)):
            run //= 2
        choices = np.indices((files,) * run).reshape(run, -1).T.ravel()
        return self._store.rows.T.take(choices, axis=1).view(f"u{run}")

    def _codes(self, files: Ints, run: int) -> Ints:
        """The columns of `_table` for these files."""
        codes = files[::run].astype(np.intp)
        for position in range(1, run):
            codes *= self._store.files
            codes += files[position::run]
        return codes
