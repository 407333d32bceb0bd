"""Everything that decides the outcome of a run, in a form that can be sent to a worker."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import TypeAlias

from cachesim.model.plan import Plan
from cachesim.model.system import System
from cachesim.verify.demands import Every, Given
from cachesim.verify.sample import Sample

Selection: TypeAlias = Every | Given | Sample


class Solving(Enum):
    """How many demands one solution of the algebra serves."""

    ONCE = auto()
    PER_PATTERN = auto()
    PER_DEMAND = auto()


@dataclass(frozen=True, eq=False)
class Job:
    """A worker rebuilds the library from the seed, so no file travels."""

    system: System
    plan: Plan
    file_size: int
    seed: int
    demands: Selection
    solving: Solving
    workspace: int
    """The bytes that a worker may spend on going faster."""
    drop_redundant: bool = False
    inject: str | None = None
    rate: Fraction | None = None
    rate_without_redundancy: Callable[[int], Fraction] | None = None

    def predicted(self, distinct: int) -> Fraction | None:
        """The rate that a demand with this many distinct files should have, if one is claimed."""
        if not self.drop_redundant:
            return self.rate
        return self.rate_without_redundancy(distinct) if self.rate_without_redundancy else None
