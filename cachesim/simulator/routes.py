"""The routes by which demands get to their bytes, and the time that each takes for a plan."""

import math
from enum import Enum, auto
from typing import NamedTuple

from cachesim.model import timings
from cachesim.model.demands.patterns import count_patterns
from cachesim.model.plan import Plan
from cachesim.model.system import System
from cachesim.proof.solver_time import SolverTime
from cachesim.simulator import memory_needs

_SAMPLE_SECONDS = 1.2
_SAMPLE_SIZES = (1000, 500, 200, 100, 50, 20, 10, 5)
_CHUNK_CELLS = 2**21
_BULK_BYTES = 2**23
_LONGEST_IN_BULK = 2**14


class Route(Enum):
    EACH = auto()
    """Each different broadcast is solved and gets its own programs. This takes every plan."""
    TEMPLATE = auto()
    """One solution, and so one set of programs, serves all demands."""
    BULK = auto()
    """No programs: many small broadcasts are solved and XORed side by side."""


class RouteTime(NamedTuple):
    """What a simulation takes along one route, in seconds."""

    route: Route
    users: int
    per_demand: float
    per_case: float = 0.0
    """For each different broadcast."""
    cases: int = 0
    batch: int = 1
    fewest: int = 0
    """It is no way for fewer demands than these."""

    def seconds(self, demands: int) -> float:
        """For this many demands. Solving a template is a cost that no choice of demands avoids."""
        if demands < self.fewest:
            return math.inf
        demands = min(demands, 10**30)  # A float holds this.
        return demands * self.per_demand + min(demands, self.cases) * self.per_case

    @property
    def auto_sample(self) -> int:
        """The size of the sample that `auto` takes when all demands are too many."""
        return next((size for size in _SAMPLE_SIZES if self.seconds(size) <= _SAMPLE_SECONDS), 2)

    def chunk(self, demands: int) -> int:
        """How many demands are in memory at once."""
        seconds = max(timings.CHUNK_SECONDS, 4 * timings.RANGES_PER_CALL * self.users)
        size = int(seconds * demands / self.seconds(demands))
        if self.cases > 1 and demands > 8 * self.cases:
            # Many demands must share each broadcast within a chunk, or the batches are tiny.
            size = max(size, 512 * self.cases)
            return max(1, min(size, 8 * _CHUNK_CELLS // self.users))
        size = max(1, min(size, _CHUNK_CELLS // self.users))
        return max(size - size % self.batch, self.batch)

    def chunks_in_a_task(self, demands: int) -> int:
        """A task's way to a worker and back takes a millisecond, so short chunks go together."""
        seconds = self.seconds(demands) * self.chunk(demands) / min(demands, 10**30)
        return max(1, int(timings.CHUNK_SECONDS / seconds))


def routes(system: System, plan: Plan, file_size: int, template_proved: bool) -> list[RouteTime]:
    """The ways to simulate a plan."""
    work = _Work(system, plan, file_size)
    if template_proved and not work.rest_depends_on_demand:
        if not plan.drop_redundant:
            return work.by_template()
        if plan.field.is_binary and plan.network.one_link and plan.treats_files_alike:
            return [work.by_thinning()]
    return [work.each(), *work.in_bulk()]


class _Work:
    """What a typical demand asks of the engine."""

    def __init__(self, system: System, plan: Plan, file_size: int) -> None:
        self._system = system
        self._plan = plan
        self._users = system.users
        self._solver = SolverTime(plan, system)
        self._cuts = plan.cuts.rounded(file_size)
        self.rest_depends_on_demand = not plan.network.server and self._cuts.rest > 0
        """Without a server, whoever has room keeps the bytes that rounding leaves over."""

        # A message of n terms is formed once, and undone by about n users.
        counts = self._solver.messages.counts.astype(float)
        operands = counts * (counts + 1)
        lengths = self._cuts.lengths(self._solver.messages)
        self._bytes = float((operands * lengths.astype(float)).sum()) + 2 * self._users * file_size
        self._reads = float(operands.sum()) + int(plan.known.sum()) + self._users
        self._range_batch = memory_needs.range_batch(int(lengths.sum()) + file_size)
        widths = file_size + int(plan.known.sum(axis=0) @ self._cuts.subfile_lengths)
        self._lanes = math.prod(memory_needs.lane_shape(system, plan, file_size, widths))

    def _in_ranges(self) -> float:
        per_byte = timings.RANGES_PER_BYTE
        if not self._plan.field.is_binary:
            per_byte = timings.RANGES_PER_MULTIPLIED_BYTE
        seconds = per_byte * self._bytes + timings.RANGES_PER_READ * self._reads
        return seconds + timings.RANGES_PER_CALL * self._users / self._range_batch

    def _in_lanes(self) -> float:
        calls = timings.LANES_PER_CALL * self._users / self._lanes
        return timings.LANES_PER_BYTE * self._bytes + calls

    def by_template(self) -> list[RouteTime]:
        found = [RouteTime(Route.TEMPLATE, self._users, self._in_ranges(), batch=self._range_batch)]
        if self._lanes:
            in_lanes = RouteTime(Route.TEMPLATE, self._users, self._in_lanes(), batch=self._lanes)
            found.append(in_lanes._replace(fewest=memory_needs.FEWEST_LANES))
        return found

    def by_thinning(self) -> RouteTime:
        unthinned = self._in_lanes() if self._lanes else self._in_ranges()
        per_demand = 3 * unthinned + timings.THIN_PER_USER * self._users
        per_pattern = timings.THIN_A_PATTERN + 4 * self._solver.dropping
        patterns = count_patterns(self._system)
        return RouteTime(Route.TEMPLATE, self._users, per_demand, per_pattern, patterns)

    def each(self) -> RouteTime:
        plan = self._plan
        solver = self._solver
        program = timings.MAKE_A_PROGRAM + timings.MAKE_A_PROGRAM_PER_TERM * solver.terms
        per_case = solver.alone(self._users) + self._users * program
        per_demand = self._in_ranges()
        if not plan.treats_files_alike or self.rest_depends_on_demand:
            per_demand += solver.asking + timings.GROUP_A_DEMAND
        cases = count_patterns(self._system)
        if plan.coded or plan.by_symmetry or self.rest_depends_on_demand:
            cases = self._system.demand_count
        return RouteTime(Route.EACH, self._users, per_demand, per_case, cases)

    def in_bulk(self) -> list[RouteTime]:
        users = self._users
        files = self._system.files
        subfiles = self._cuts.subfiles
        pace = self._solver.together(users)
        longest = max(int(self._cuts.subfile_lengths.max()), self._cuts.rest)
        longest += -longest % 8  # Rows are whole words.
        stores = (users + 1) * files * (subfiles + 1) * longest
        if pace is None or longest > _LONGEST_IN_BULK or stores > memory_needs.WORKSPACE // 4:
            return []

        rows = self._reads + users * (subfiles + self._solver.terms / 4)
        batch = max(1, min(pace.batch, int(_BULK_BYTES * users / (rows * longest))))
        recipe_bits = users * subfiles * (files * subfiles + len(self._solver.messages))
        seconds = self._solver.asking + pace.seconds
        seconds += rows * (timings.BULK_PER_ROW + timings.BULK_PER_BYTE * longest)
        seconds += timings.BULK_PER_RECIPE_BIT * recipe_bits
        seconds += timings.BULK_PER_CALL * users / batch
        return [RouteTime(Route.BULK, users, seconds, batch=batch)]
