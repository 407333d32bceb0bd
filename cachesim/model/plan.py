"""A scheme for one system, as plain data: what is stored and what is sent."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from cachesim.model.arrays import Bools
from cachesim.model.cuts import Cuts
from cachesim.model.sums import Sums

Demand: TypeAlias = tuple[int, ...]
"""The file that each user asks for, counted from 0."""

Rule: TypeAlias = Callable[[Demand], Sums | None]
"""The messages for each demand, or None for a demand that the scheme does not provide for."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """How files are cut, what each user stores, and what the server sends.

    Make one with `build_plan` or `share`, and hand it to `simulate`. Its fields are internal.
    """

    cuts: Cuts
    holders: Bools
    """`holders[k, i]`: user k stores subfile i of every file."""
    delivery: Sums | Rule
    """One template for all demands, or a function of the demand."""
    coded: Mapping[int, Sums] = field(default_factory=dict)
    """What else a user stores: XORs, and subfiles of single files."""
    first_stage: Bools | None = None
    """The `holders` before an incremental placement added to them."""
    labels: tuple[str, ...] | None = None
    """The author's names for the subfiles."""
    listed: tuple[Demand, ...] = ()
    """The demands that the author spelt out, for a table."""
    symbols: tuple[int, ...] | None = None
    """The number that stands for each message, for a placement delivery array."""

    @property
    def users(self) -> int:
        return len(self.holders)

    @property
    def template(self) -> Sums | None:
        """The messages, if they are the same for every demand."""
        return self.delivery if isinstance(self.delivery, Sums) else None

    @property
    def early_holders(self) -> Bools:
        """The holders after the first stage, which for most schemes is the only one."""
        return self.holders if self.first_stage is None else self.first_stage

    @property
    def treats_files_alike(self) -> bool:
        """Whether it only matters which users ask for the same file, and not which file."""
        template = self.template
        return not self.coded and template is not None and bool(np.all(template.role < self.users))

    def messages(self, demand: Demand) -> Sums | None:
        """What the server sends for this demand."""
        return self.delivery if isinstance(self.delivery, Sums) else self.delivery(demand)

    def memory(self, user: int, files: int) -> Fraction:
        """What a user stores, in files."""
        units = files * int(self.cuts.subfile_lengths[self.holders[user]].sum())
        if user in self.coded:
            units += self.cuts.total(self.coded[user])
        return Fraction(units, self.cuts.size)

    def rate(self, messages: Sums) -> Fraction:
        """The length of these messages, in files."""
        return Fraction(self.cuts.total(messages), self.cuts.size)

    def __repr__(self) -> str:
        return f"<Plan for {self.users} users with {self.cuts.subfiles} subfiles>"
