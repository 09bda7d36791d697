"""Runs a command and measures its time and memory. Linux only."""

import os
import subprocess
import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

_SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Measurement:
    wall: float
    """Seconds."""
    cpu: float
    """Seconds, user and system, of the command and every process that it waited for."""
    peak_memory: int
    """Resident bytes: the peak of the largest process or of the sampled sum over all, whichever is more."""


def measure(
    command: Sequence[str | Path], *, log: Path, stdin: Path | None = None, stdout: Path | None = None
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
