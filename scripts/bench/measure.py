"""Runs a command and measures its time and memory. Linux only."""

import os
import statistics
import subprocess
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path

_SAMPLE_SECONDS = 0.25

Command = Sequence[str | Path]
TARTIB, TARTIB_MOSES = (Path(sys.executable).with_name(name) for name in ("tartib", "tartib-moses"))


@dataclass(frozen=True)
class Measurement:
    wall: float
    """Seconds."""
    cpu: float
    """Seconds, user and system, of the command and every process that it waited for."""
    peak_memory: int
    """Resident bytes: the peak of the largest process or of the sampled sum over all, whichever is more."""

    def cells(self) -> list[str]:
        return [f"{self.wall:.2f} s", f"{self.cpu:.2f} s", f"{self.peak_memory / 1e6:,.0f} MB"]


COLUMNS = "Wall", "CPU", "Memory"


def median(runs: Iterable[Measurement]) -> Measurement:
    wall, cpu, memory = map(statistics.median, zip(*map(astuple, runs), strict=True))
    return Measurement(wall, cpu, int(memory))


def markdown(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Commands started meanwhile get no more, however many threads and processes they have."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def measure(
    command: Command, *, log: Path, stdin: Path | None = None, stdout: Path | None = None
) -> Measurement:
    """Messages go to `log`, and so does the output unless `stdout` is given. Exits if the command fails.

    The kernel starts a child's peak at the size of its parent, so call this from a small process.
    """
    with ExitStack() as stack:
        messages = stack.enter_context(log.open("wb"))
        source = stack.enter_context(stdin.open("rb")) if stdin else subprocess.DEVNULL
        output = stack.enter_context(stdout.open("wb")) if stdout else messages
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=output, stderr=messages)
    done = threading.Event()
    samples = [0]

    def sample() -> None:
        while not done.wait(_SAMPLE_SECONDS):
            samples.append(_resident_bytes(process.pid))

    threading.Thread(target=sample, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    done.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        ending = log.read_text(errors="replace")[-2000:]
        raise SystemExit(f"{ending}\n{command[0]} failed with status {process.returncode}")
    return Measurement(wall, usage.ru_utime + usage.ru_stime, max(usage.ru_maxrss * 1024, *samples))


def _resident_bytes(root: int) -> int:
    """Of a process and its descendants, any of which may end meanwhile."""
    children, pages = defaultdict(list), {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            fields = (process / "stat").read_bytes().rpartition(b")")[2].split()
            children[int(fields[1])].append(int(process.name))
            pages[int(process.name)] = int(fields[21])
    family = [root]
    for pid in family:
        family += children[pid]
    return sum(pages.get(pid, 0) for pid in family) * os.sysconf("SC_PAGE_SIZE")
