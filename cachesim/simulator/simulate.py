"""The simulation itself: a library, a buffer for each cache, and a broadcast for each demand."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import cached_property
from typing import Protocol

import numpy as np

from cachesim.model.arrays import Ints
from cachesim.parallel.workers import Progress
from cachesim.simulator.by_program import ByProgram
from cachesim.simulator.engine.layout import Layout
from cachesim.simulator.engine.placement import fill_caches, gather, random_library
from cachesim.simulator.engine.program import Store
from cachesim.simulator.inject import Damage, candidates
from cachesim.simulator.job import Job
from cachesim.simulator.routes import Route
from cachesim.simulator.served import Served
from cachesim.simulator.tally import Outcomes, Solved, Tally

Recorder = Callable[[Outcomes, int], None]
"""Is given the outcomes of each block of demands, and the file size."""


def simulate(job: Job, progress: Progress, record: Recorder | None) -> tuple[Solved, Tally]:
    """Put the job's demands through bytes, on its workers."""
    simulator = Simulator(job, records=record is not None)
    solved = Solved()
    tally = Tally()
    progress(0, job.demands.count)
    with closing(job.options.workers.map(simulator, simulator.starts, job.most_jobs)) as results:
        for chunk_solved, chunk_tally, outcomes in results:
            solved.add(chunk_solved)
            tally.add(chunk_tally)
            if record and outcomes:
                record(outcomes, job.file_size)
            progress(tally.tried, job.demands.count)
    return solved, tally


class Simulator:
    """The task that workers run. It places once, and then simulates chunk after chunk."""

    def __init__(self, job: Job, records: bool = False) -> None:
        self._job = job
        self._records = records
        count = job.demands.count
        self._chunk = job.route_time.chunk(count)
        # Outcomes are kept for a whole task, so then it is only one chunk.
        chunks = 1 if records else job.route_time.chunks_in_a_task(count)
        self.starts = range(0, count, self._chunk * chunks)

    def __reduce__(self) -> tuple[object, ...]:
        return Simulator, (self._job, self._records)

    @cached_property
    def _placed(self) -> "_Placed":
        return _Placed(self._job)

    def __call__(self, start: int) -> tuple[Solved, Tally, Outcomes | None]:
        """Simulate the task that begins at `start`, and on request record each outcome."""
        placed = self._placed
        solved = Solved()
        tally = Tally(stored=tuple(len(cache.data) for cache in placed.caches))
        if placed.damage:
            tally.damage = placed.damage.description
        outcomes = None
        stop = min(start + self.starts.step, self.starts.stop)
        for first in range(start, stop, self._chunk):
            demands = self._job.demands.block(first, min(first + self._chunk, stop))
            outcomes = self._serve(demands, solved, tally)
        return solved, tally, outcomes

    def _serve(self, demands: Ints, solved: Solved, tally: Tally) -> Outcomes | None:
        job = self._job
        count = demands.shape[1]
        outcomes = None
        if self._records:
            outcomes = Outcomes(demands, np.empty(count, int), np.empty(count, bool))

        for served in self._placed.server.serve(demands):
            load = job.plan.network.total(served.loads)
            solved.enter(served)
            tally.enter(served, load, job.system.files)
            if outcomes:
                outcomes.loads[served.columns] = load
                outcomes.decoded[served.columns] = served.decoded
        return outcomes


class _Server(Protocol):
    """What a route does with filled caches."""

    def load(self, library: Store, stores: Sequence[Store], damage: Damage | None) -> None: ...

    def serve(self, demands: Ints) -> Iterator[Served]: ...


class _Placed:
    """The library and the filled caches, with any damage that was asked for."""

    def __init__(self, job: Job) -> None:
        self._layout = Layout(job.plan, job.system, job.file_size)
        self._library = random_library(
            job.system.files, job.file_size, job.options.seed, job.plan.field
        )
        self.caches = fill_caches(self._layout, self._library)
        self.server = _server(job, self._layout)
        self.damage = None
        self._load(None)
        if job.options.inject:
            self.damage = next(filter(self._harms, candidates(job, self._layout)))

    def _load(self, damage: Damage | None) -> None:
        network = self._layout.plan.network
        gathered: dict[tuple[int, ...], Store] = {}  # Nodes that read the same caches share one.
        stores = []
        for node in range(network.nodes):
            own = network.caches_of(node)
            if own not in gathered:
                gathered[own] = gather(self._layout, self.caches, node)
            stores.append(gathered[own])
        self.server.load(self._library, stores, damage)

    def _harms(self, damage: Damage) -> bool:
        """Do the damage, and undo it if its demand is still decoded."""
        data = self.caches[damage.cache].data
        place = data[:0] if damage.byte is None else data[damage.byte : damage.byte + 1]
        before = place.copy()
        damage.alter(place)
        self._load(damage)
        if all(served.decoded.all() for served in self.server.serve(np.array([damage.demand]).T)):
            place[:] = before
            return False
        return True


def _server(job: Job, layout: Layout) -> _Server:
    if job.route_time.route is not Route.BULK:
        return ByProgram(job, layout)
    from cachesim.simulator.in_bulk import InBulk

    return InBulk(job, layout)
