"""What more threads do for a whole command.

Cores that share caches, or a host, slow each other down. The ceiling is the speed-up that the machine gives
to as many independent runs of one thread each, which share no work and wait for nothing.
"""

import shlex
import shutil
from collections.abc import Callable
from pathlib import Path

from measure import COLUMNS, TARTIB_MOSES, Command, Measurement, markdown, median

from jobs.bench import Bench


def run(bench: Bench) -> str:
    work, most = bench.work / "threads", max(bench.threads)
    decoding: Command = [TARTIB_MOSES, "-f", bench.model("plain") / "moses.ini", "-i", bench.test]

    def training(model: str) -> Callable[[Path], Command]:
        return lambda out: [*bench.training(model, out), "--reuse", "none", "--threads"]

    def time(command: Callable[[Path], Command], threads: int, copies: int = 1) -> Measurement:
        shutil.rmtree(work, ignore_errors=True)
        lines = [shlex.join([*map(str, command(work / str(copy))), str(threads)]) for copy in range(copies)]
        return bench.time(["sh", "-c", " & ".join(lines) + " && wait"], threads * copies)

    jobs: dict[str, tuple[Callable[[Path], Command], int]] = {
        "Decoding": (lambda _: [*decoding, "-threads"], bench.runs),
        "Training the plain model": (training("plain"), bench.runs),
        "Training the default model": (training("default"), 0),  # once, and with no ceiling
    }
    rows = []
    for name, (command, runs) in jobs.items():
        shapes = [(1, 1), (most, 1), (1, most)][: 3 if runs else 2]
        rounds = [[time(command, *shape) for shape in shapes] for _ in range(runs or 1)]
        one, many, *apart = map(median, zip(*rounds, strict=True))
        ceiling = f"{most * one.wall / apart[0].wall:.2f}" if apart else ""
        rows += [
            [name, 1, *one.cells(), "", ""],
            [name, most, *many.cells(), f"{one.wall / many.wall:.2f}", ceiling],
        ]
    shutil.rmtree(work)
    return markdown(["", "Threads", *COLUMNS, "Speed-up", "Ceiling"], rows)
