"""From a user's options to a job, refusing first whatever cannot fit or finish."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from cachesim.engine.case import check_files
from cachesim.model import limits
from cachesim.model.blueprint import Claim
from cachesim.model.errors import InputError
from cachesim.model.plan import Plan
from cachesim.model.system import System
from cachesim.verify import budget
from cachesim.verify.budget import Work
from cachesim.verify.demands import Every, Given
from cachesim.verify.job import Job, Selection, Solving
from cachesim.verify.proof import unproved_users
from cachesim.verify.request import Request
from cachesim.verify.sample import Sample
from cachesim.verify.workers import Workers


@dataclass(frozen=True)
class Options:
    """How to run. `workers` changes nothing in the report."""

    demands: Request = "auto"
    file_size: int | None = None
    seed: int = 0
    drop_redundant: bool = False
    inject: str | None = None
    max_memory: int | None = None
    workers: Workers = field(default_factory=Workers)


@dataclass(frozen=True)
class Setup:
    job: Job
    work: Work
    doubtful: list[int]
    """The users for whom the template proves nothing."""
    most_jobs: int
    """How many workers fit in memory, beside this process."""


def set_up(system: System, claim: Claim, options: Options) -> Setup:
    """Build the plan and settle the defaults. No file is made yet."""
    allowed = options.max_memory or limits.default_memory()
    overhead = budget.check_plan_memory(claim.blueprint, system.users, allowed)
    _memory(system, claim, None, options.file_size or 1, overhead, allowed)
    if options.demands == "all" or isinstance(options.demands, int):
        asked = math.inf if options.demands == "all" else options.demands
        limits.DEMANDS.check(int(min(asked, system.files**system.users)), "the run would have")

    plan = claim.blueprint.build()
    check_fit(system, plan)
    room = min(budget.DEFAULT_BUFFERS, (options.max_memory or 2**62) - overhead)
    file_size = options.file_size or budget.default_file_size(
        plan, _buffered_files(system, claim, plan), room
    )
    need, jobs = _memory(system, claim, plan, file_size, overhead, allowed), options.workers.jobs
    budget.check_memory(need * (jobs or 1), allowed, f"Use fewer than {jobs} jobs")

    doubtful = unproved_users(plan)
    if not doubtful and not options.drop_redundant:
        solving = Solving.ONCE
    else:
        solving = Solving.PER_PATTERN if plan.treats_files_alike else Solving.PER_DEMAND
    work = Work.of(system, plan, file_size, solving)
    demands = _select(system, plan, options, work)
    limits.RUN_HOURS.check(int(work.seconds(demands.count) / 3600), "the run would take about")
    workspace = min(budget.WORKSPACE, allowed // (jobs or 1) - need)
    job = Job(
        system,
        plan,
        file_size,
        options.seed,
        demands,
        solving,
        workspace,
        options.drop_redundant,
        options.inject,
        claim.rate,
        claim.rate_without_redundancy,
    )
    return Setup(job, work, doubtful, max(1, allowed // (need + workspace) - 1))


def _buffered_files(system: System, claim: Claim, plan: Plan | None) -> Fraction:
    """The library, the caches, the broadcast and one decoded file, counted in files."""
    caches, rate = sum(system.caches), claim.rate or Fraction(0)
    if plan is not None:
        caches = max(caches, sum(plan.memory(user, system.files) for user in range(plan.users)))
        rate = Fraction(system.users) if plan.template is None else plan.rate(plan.template)
    return system.files + caches + rate + 1


def _memory(
    system: System, claim: Claim, plan: Plan | None, file_size: int, overhead: int, allowed: int
) -> int:
    limits.FILE_BYTES.check(file_size, "each file would have")
    need = overhead + math.ceil(_buffered_files(system, claim, plan) * file_size)
    budget.check_memory(need, allowed, "Use a smaller --file-size")
    return need


def check_fit(system: System, plan: Plan) -> None:
    """Refuse a plan for other users or files than the system has."""
    if plan.users != system.users:
        raise InputError(
            f"the plan is for {plan.users} users, but the system has {system.users} caches. "
            "Give one cache size for each user."
        )
    for sums in (*plan.coded.values(), *([plan.template] if plan.template else [])):
        check_files(sums, system.users, system.files)


def _select(system: System, plan: Plan, options: Options, work: Work) -> Selection:
    request, everything = options.demands, Every(system)
    if request == "listed":
        if not plan.listed:
            raise InputError('only a [table] has "listed" demands. Use auto, all or random:1000.')
        request = plan.listed
    if request == "auto":
        request = (
            "all" if work.seconds(everything.count) <= budget.AUTO_SECONDS else work.auto_sample
        )
    if isinstance(request, tuple):
        return Given(system, request)
    if isinstance(request, int) and request < everything.count:
        return Sample(system, request, options.seed)
    return everything
