"""The benchmarks. Each yields rows of: the work, the figures, their ratio and its target."""

import random
import tempfile
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path

import numpy as np

import cachesim
from benchmarks.certificates import certificates
from benchmarks.cliffs import cliffs
from benchmarks.fields import fields
from benchmarks.formulas import constructions, leaders, long_sheets
from benchmarks.measure import MIB, Rows, best_of, python, run
from benchmarks.optimum import coded_placement, optimum
from benchmarks.programs import fitted_delivery, programs
from benchmarks.proofs import proofs
from cachesim import schemes
from cachesim.proof.options import Options
from cachesim.simulator.engine.layout import Layout
from cachesim.simulator.job import prepare_job
from cachesim.simulator.routines import Routines
from cachesim.simulator.simulate import Simulator
from tests.reference import Reference

_PAPER = "scenarios/paper-example.toml"
EQUAL, TWO_STAGE = "-N 8 --caches 8x2 --scheme equal", "-N 8 --caches 4x4,4x2"


def _plain_speed(caches: str) -> float:
    """Demands per second of the plain loop, not counting its set-up."""
    plan = schemes.blueprint(cachesim.System(8, caches), "two-stage").build()
    choose = random.Random(0)
    plain = Reference(plan, [choose.randbytes(plan.cuts.size) for _ in range(8)])
    demands = [choose.choices(range(8), k=8) for _ in range(10_000)]
    assert all(map(plain.decodes, demands))
    return len(demands) / best_of(3, lambda: all(map(plain.decodes, demands)))


def _simulator(caches: str, options: Options) -> tuple[Simulator, int]:
    """A simulator, and the bytes that one demand XORs or compares. Copies count for nothing."""
    system = cachesim.System(8, caches)
    job = prepare_job(system, schemes.blueprint(system, "two-stage"), options)
    routines = Routines(job, Layout(job.plan, system, job.file_size))
    routine = next(routines.group(job.demands.block(0, 1)))[0]
    groups = [group for program in routine.programs for group in program.groups]
    xored = sum((len(g.stored) + len(g.heard) - 1) * len(g.target) * g.length for g in groups)
    return Simulator(job), xored + system.users * job.file_size


def demands() -> Rows:
    count = 8**8
    plain, equal = _plain_speed("8x2"), run(f"{EQUAL} --demands all").seconds
    figures = f"{count / equal / 1e6:.1f} million a second; plain loop {plain:,.0f}"
    yield "All 8^8 demands, `equal`", figures, count / equal / plain, ">=", 400

    staged = run(f"{TWO_STAGE} --demands all").seconds
    ours = staged / count / _simulator("4x4,4x2", Options())[1] * 1e9
    theirs = equal / count / _simulator("8x2", Options())[1] * 1e9
    figures = f"{ours:.3f} ns a byte; `equal` {theirs:.3f}"
    yield "All 8^8 demands, `two-stage`", figures, ours / theirs, "<=", 2

    system, plain = cachesim.System(8, "4x4,4x2"), _plain_speed("4x4,4x2")
    ours = best_of(5, lambda: cachesim.simulate(system, demands="random:1000000").assert_ok())
    whole = 1e6 / run(f"{TWO_STAGE} --demands random:1000000", times=5).seconds / plain
    figures = (
        f"{1 / ours:.1f} million a second; plain loop {plain:,.0f}; whole process {whole:.0f}×"
    )
    yield "A million random demands", figures, 1e6 / ours / plain, ">=", 100


def large_files() -> Rows:
    process = run(f"{EQUAL} --file-size 32MiB --demands random:4", times=1)
    report = process.report
    buffers = 8 * 32 * MIB + sum(user["stored"] for user in report["users"])
    buffers += report["load"]["worst"]
    figures = f"{process.peak_bytes / MIB:.0f} MiB; buffers {buffers / MIB:.0f} MiB"
    yield "32 MiB files: peak memory", figures, process.peak_bytes / buffers, "<=", 1.3

    left, right, out = (np.ones(256 * MIB, dtype=np.uint8) for _ in range(3))
    bare = len(out) / best_of(5, lambda: np.bitwise_xor(left, right, out=out)) / 1e9
    simulator, work = _simulator("8x2", Options(demands=4, file_size=32 * MIB))
    assert not any(simulator(start)[1].failed for start in simulator.starts)
    ours = 4 * work / best_of(3, lambda: [*map(simulator, simulator.starts)]) / 1e9
    yield "32 MiB files: speed", f"{ours:.1f} GB/s; bare XOR {bare:.1f}", ours / bare, ">=", 0.6


def large_plan() -> Rows:
    listing = (
        "from itertools import combinations\n"
        "[[(k, s[:i] + s[i + 1 :]) for i, k in enumerate(s)] for s in combinations(range(20), 11)]"
    )
    plain, ours = python("-c", listing).seconds, run("-N 20 --caches 20x10 --demands random:1")
    figures = f"{ours.seconds:.2f} s; listing the messages {plain:.2f} s"
    yield "184,756 subfiles: time", figures, ours.seconds / plain, "<=", 2
    figures = f"{ours.peak_bytes / MIB:.0f} MiB; limit 1024 MiB"
    yield "184,756 subfiles: peak memory", figures, ours.peak_bytes / 2**30, "<=", 1


def startup() -> Rows:
    # In turns, so that a slow spell of the machine hits both alike.
    commands = [("-c", "import numpy, click"), ("-m", "cachesim", "run", _PAPER)]
    turns = [[python(*command, times=1).seconds for command in commands] for _ in range(30)]
    bare, ours = map(min, zip(*turns, strict=True))
    yield "The paper's example", f"{ours:.3f} s; imports {bare:.3f} s", ours / bare, "<=", 2


def cores() -> Rows:
    flags = "-N 11 --caches 8x11/4 --scheme equal --demands all"
    # On a shared host, two cores are seldom both undisturbed for a whole run.
    turns = [[run(flags, jobs, times=1) for jobs in (1, 2)] for _ in range(7)]
    one, two = map(min, zip(*turns, strict=True))
    assert one.report == two.report
    figures = f"{two.seconds:.1f} s; one job {one.seconds:.1f} s"
    yield "`--jobs 2` on all 11^8 demands", figures, one.seconds / two.seconds, ">=", 1.7


def scaling() -> Rows:
    few, many = (run(f"{TWO_STAGE} --demands random:{n}") for n in (1_500_000, 15_000_000))
    figures = f"{many.seconds:.2f} s; before {few.seconds:.2f} s"
    yield "Ten times the demands: time", figures, many.seconds / few.seconds, "<=", 11
    figures = f"{many.peak_bytes / MIB:.0f} MiB; before {few.peak_bytes / MIB:.0f} MiB"
    yield "Ten times the demands: memory", figures, many.peak_bytes / few.peak_bytes, "<=", 1.1
    small, large = (run(f"{EQUAL} --demands random:40 --file-size {n}MiB") for n in (3, 30))
    figures = f"{large.seconds:.2f} s; before {small.seconds:.2f} s"
    yield "Ten times the file size: time", figures, large.seconds / small.seconds, "<=", 11
    crowd = run("-N 10 --caches 10000x5 --scheme uncoded")
    figures = f"{crowd.seconds:.2f} s, {crowd.report['demands']['simulated']} demands; limit 2 s"
    yield "10,000 users, `uncoded`", figures, crowd.seconds / 2, "<=", 1


def own_schemes() -> Rows:
    flags = "-N 6 --caches 6x2 --scheme equal --demands all"
    kept, dropped = run(flags).seconds, run(f"{flags} --drop-redundant").seconds
    figures = f"{dropped:.2f} s; without {kept:.2f} s"
    yield "All 6^6 demands, `--drop-redundant`", figures, dropped / kept, "<=", 10
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "array.csv")
        path.write_text("".join(",".join(row) + "\n" for row in _array()))
        ours = run(f"--pda {path}")
    assert ours.report["demands"]["proved"] and ours.report["facts"]["F"] == "10000"
    figures = f"{ours.seconds:.2f} s, {ours.report['demands']['simulated']} demands; limit 2 s"
    yield "An array of 10,000 by 20", figures, ours.seconds / 2, "<=", 1


def _array() -> Iterator[list[str]]:
    """Four groups of five users, each at level 2 on its own digit of the row's number."""
    numbers: dict[object, int] = {}
    for row in product(combinations(range(5), 2), repeat=4):
        yield [
            "*"
            if user in row[group]
            else str(
                numbers.setdefault(
                    (*row[:group], frozenset((*row[group], user)), *row[group + 1 :]),
                    len(numbers) + 1,
                )
            )
            for group in range(4)
            for user in range(5)
        ]


BENCHMARKS = [
    demands,
    large_files,
    large_plan,
    startup,
    cores,
    scaling,
    programs,
    fitted_delivery,
    coded_placement,
    optimum,
    own_schemes,
    proofs,
    certificates,
    constructions,
    leaders,
    long_sheets,
    fields,
    cliffs,
]
