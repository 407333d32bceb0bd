"""The terminal demo: one delivery, a screen at a time."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import groupby

from cachesim.lesson.script import coded_entries
from cachesim.lesson.walk import Walk
from cachesim.model.names import file_name, subfile_name
from cachesim.model.numbers import counted
from cachesim.views.terminal import WIDTH, printable, style, table, verdict, wrap

_HEX_BYTES = 8
_WORKINGS = 4
_BAR = 36


def screens(walk: Walk) -> Iterator[list[str]]:
    """The steps of the demo, each with its numbered heading."""
    steps = [("The files", _files(walk))]
    if walk.lesson.staged:
        steps += [
            ("Placement, stage 1", _stage_one(walk)),
            ("Placement, stage 2", _stage_two(walk)),
        ]
    else:
        steps += [("Placement", _placement(walk))]
    steps += [("The demand", _demand(walk)), ("The broadcast", _broadcast(walk))]
    steps += [("Decoding", _decoding(walk)), ("The load", _load(walk))]
    for number, (heading, lines) in enumerate(steps, 1):
        title = style(f"Step {number} of {len(steps)}: {heading}", "cyan", bold=True)
        yield [title, "", *lines] + [""] * (number < len(steps))


def _files(walk: Walk) -> Iterator[str]:
    lesson, system = walk.lesson, walk.lesson.system
    yield from wrap(
        (f"{lesson.title.rstrip('.')}. " if lesson.title else "")
        + f"A server has {counted(system.files, 'file')} of {counted(lesson.file_size, 'byte')} "
        f"and {counted(system.users, 'user')}. The users' caches hold "
        f"{_listing(map(str, system.caches))} files' worth. They are filled before anyone knows "
        "who will ask for what, so every file is cut into subfiles in the same way."
    )
    spans = [(stem, list(parts)) for stem, parts in groupby(lesson.subfiles, lambda s: s.stem)]
    yield ""
    for file, data in enumerate(lesson.library.rows):
        cut = " | ".join(_hex(data[p[0].start : p[-1].stop].tobytes()) for _, p in spans)
        whole = _hex(data.tobytes(), 20)
        yield f"  {file_name(file, system.files)}   {cut if len(cut) < WIDTH - 6 else whole}"
    yield ""
    sizes = [f"{_name(walk, stem)} ({sum(p.share for p in parts)})" for stem, parts in spans]
    yield from wrap(f"The subfiles of A, each with its share of the file: {_listing(sizes)}.")


def _stage_one(walk: Walk) -> Iterator[str]:
    yield from wrap(
        "At first, every cache is treated as if it were the smallest. A subfile is named after "
        "the users that store it (0 is nobody). The other files are stored just as A is."
    )
    if walk.lesson.staged_share < 1:
        yield from wrap(
            f"That holds for the first {walk.lesson.staged_share} of a file. The small users "
            "divide the rest among themselves, as the large ones will store all of it in stage 2."
        )
    groups = groupby(walk.lesson.subfiles, lambda subfile: subfile.stem)
    rows = [(stem, [stage % 2 for stage in next(parts).stage]) for stem, parts in groups]
    yield from ["", *_grid(walk, rows), "", "  # stored"]


def _stage_two(walk: Walk) -> Iterator[str]:
    yield from wrap(
        "The large caches still have room. They spend it on what only large users store, cut "
        "into parts where needed, so that their messages can serve more of them at once. "
        "Nothing is evicted."
    )
    rows = [(subfile.label, list(subfile.stage)) for subfile in walk.lesson.subfiles]
    yield from ["", *_grid(walk, rows), "", "  # stored in stage 1    + added in stage 2"]


def _placement(walk: Walk) -> Iterator[str]:
    lesson = walk.lesson
    if lesson.plan.holders.any() or not lesson.plan.coded:
        yield from wrap("Each user stores these subfiles of A, and the same ones of every file.")
        rows = [(subfile.label, list(subfile.stage)) for subfile in lesson.subfiles]
        yield from ["", *_grid(walk, rows), "", "  # stored", ""]
    for user in lesson.plan.coded:
        entries = map(walk.formula, coded_entries(lesson.layout, user))
        yield from wrap(f"User {user + 1} stores {_listing(entries)}.")


def _grid(walk: Walk, rows: list[tuple[str, list[int]]]) -> list[str]:
    marks = (".", style("#", "blue", bold=True), style("+", "green", bold=True))
    users = walk.lesson.system.users
    cells = [
        [_clip(_name(walk, label), 12), *(marks[stage] + "  " for stage in stages)]
        for label, stages in rows
    ]
    header = ["", *(f"user {user + 1}" for user in range(users))]
    return ["  " + line for line in table(header, cells, "<" + ">" * users)]


def _demand(walk: Walk) -> Iterator[str]:
    lesson = walk.lesson
    for user, file in enumerate(lesson.demand):
        lacking = 1 - sum(subfile.share for subfile in lesson.subfiles if subfile.stage[user])
        name = file_name(file, lesson.system.files)
        holds = (
            f" and lacks {lacking} of it"
            if 0 < lacking < 1
            else " and lacks all of it"
            if lacking
            else " and has it"
        )
        yield f"  User {user + 1} asks for {name}{'' if user in lesson.plan.coded else holds}."


def _broadcast(walk: Walk) -> Iterator[str]:
    messages = walk.script.messages
    yield from wrap(
        f"The server sends {counted(len(messages), 'message')}, and every user hears them all. "
        "⊕ is XOR, byte by byte. XOR the same bytes in twice and they vanish, so one message "
        "can serve several users if each stores the terms that are meant for the others."
    )
    rows = []
    for index, row in enumerate(messages):
        users = ",".join(str(user + 1) for user in walk.served(index))
        rows.append(
            (str(index + 1), walk.formula(row), _hex(walk.sent(row)), f"for {users or 'nobody'}")
        )
    yield from ["", *_columns(rows)]


def _decoding(walk: Walk) -> Iterator[str]:
    user, lesson = walk.example_user, walk.lesson
    files = [file_name(file, lesson.system.files) for file in lesson.demand]
    steps = walk.script.steps[user]
    if steps:
        yield from wrap(f"User {user + 1} wants {files[user]}. It XORs away what it stores.")
    rows: list[tuple[str, str, str, str]] = []
    for step in steps[:_WORKINGS]:
        working = walk.working(user, step)
        rows.append(("", "", "", ""))
        for place, (source, name, data) in enumerate(working.operands):
            rows.append((f"{'⊕' if place else ' '} {source}", name, _hex(data), ""))
        rows.append(
            (
                "= recovered",
                working.target,
                _hex(working.result),
                "right" if working.right else "WRONG",
            )
        )
    yield from _columns(rows)
    if len(steps) > _WORKINGS:
        yield from [
            "",
            f"It takes {counted(len(steps) - _WORKINGS, 'more step')} of the same kind.",
        ]
    yield from ["", "Every user does the same, with only its own cache and the broadcast:", ""]
    for each, (decoded, missing) in enumerate(zip(walk.decoded, walk.script.missing, strict=True)):
        lost = (subfile_name(lesson.demand[each], lesson.system.files, label) for label in missing)
        outcome = (
            f"cannot recover {_listing(lost)}"
            if missing
            else f"gets {files[each]}: {_hex(decoded.tobytes(), 12)}"
        )
        yield from wrap(f"user {each + 1} {outcome}", f"  {verdict(walk.correct[each])}  ")


def _load(walk: Walk) -> Iterator[str]:
    lesson = walk.lesson
    rates = {**lesson.baselines, lesson.scheme: walk.rate}
    longest = max(rates.values()) or 1
    yield from wrap(
        f"The broadcast took {counted(len(walk.broadcast), 'byte')}, where a file has "
        f"{lesson.file_size:,}. Counted in files:"
    )
    rows = [
        [name, _short(rate), "#" * round(_BAR * rate / longest)] for name, rate in rates.items()
    ]
    yield from ("  " + line if line else "" for line in table(["", "", ""], rows, "<><"))
    yield from ["", "  " + " → ".join(map(_short, rates.values()))]
    if list(lesson.baselines.values()) != sorted(lesson.baselines.values(), reverse=True):
        yield from [
            "",
            "Coding at the smallest cache loses to uncoded here: it ignores the extra room.",
        ]


def _columns(rows: list[tuple[str, str, str, str]]) -> Iterator[str]:
    """A lead, a formula, bytes and a remark in a line, or on two where they would not fit."""
    if not rows:
        return
    lines = table(["", "", "", ""], [[printable(cell) for cell in row] for row in rows], "<<<<")[1:]
    if max(map(len, lines)) <= WIDTH - 2:
        yield from ("  " + line if line else "" for line in lines)
        return
    width = max(len(printable(row[0])) for row in rows)
    for lead, formula, data, remark in rows:
        if lead:
            yield from wrap(formula, f"  {printable(lead):{width}}  ")
        yield f"  {'':{width}}    {data}  {remark}".rstrip()


def _name(walk: Walk, label: str) -> str:
    return subfile_name(0, walk.lesson.system.files, label)


def _clip(text: str, width: int) -> str:
    text = printable(text)
    return text if len(text) <= width else text[: width - 2] + ".."


def _hex(data: bytes, most: int = _HEX_BYTES) -> str:
    return data.hex(" ") if len(data) <= most else data[: most - 1].hex(" ") + " .."


def _short(rate: Fraction) -> str:
    return str(rate) if rate.denominator < 10**4 else f"{float(rate):.4f}"


def _listing(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last
