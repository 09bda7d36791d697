"""`tartib serve` under many clients, beside `tartib translate`.

python scripts/bench/serving.py MODEL SOURCE [--clients 32] [--requests 50000] [--threads 1]

Speeds are lines for each second of the program's own processor time, and of the clock, after loading. The
clients share the machine, so the second needs a core to spare.
"""

import argparse
import asyncio
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import aiohttp
from measure import TARTIB, Command, markdown, measure

_ROUNDS = 5


def usage(pid: int) -> tuple[float, int]:
    """Processor seconds, and resident bytes."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    seconds = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    return seconds, int(fields[21]) * os.sysconf("SC_PAGE_SIZE")


async def send(url: str, lines: Iterator[str], clients: int) -> None:
    async def client() -> None:
        async with aiohttp.ClientSession(raise_for_status=True) as session:
            for line in lines:
                async with session.post(f"{url}/translate", json={"text": line}) as response:
                    await response.read()

    await asyncio.gather(*(client() for _ in range(clients)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("source", type=Path)
    for name, default in ("--clients", 32), ("--requests", 50_000), ("--threads", 1):
        parser.add_argument(name, type=int, default=default)
    arguments = parser.parse_args()
    count, threads = arguments.requests // _ROUNDS, ["--threads", str(arguments.threads)]
    lines = list(islice(cycle(arguments.source.read_text().splitlines()), count))

    def row(name: str, cpu: float, wall: float, memory: int) -> list[str]:
        return [name, f"{count / cpu:.0f}", f"{count / wall:.0f}", f"{memory / 1e6:.0f} MB"]

    with tempfile.TemporaryDirectory() as folder:
        one, every, log = (Path(folder, name) for name in ("one", "every", "log"))
        one.write_text(f"{lines[0]}\n")
        every.write_text("".join(f"{line}\n" for line in [lines[0], *lines]))
        command: Command = [TARTIB, "translate", arguments.model, *threads]
        loading, whole = (measure(command, log=log, stdin=text) for text in (one, every))
    rows = [row("translate", whole.cpu - loading.cpu, whole.wall - loading.wall, whole.peak_memory)]

    command = [TARTIB, "serve", arguments.model, "--port", "0", *threads]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = server.stderr.readline().split()[-1] if server.stderr else ""
            asyncio.run(send(url, iter(lines[:1]), 1))
            for number in range(1, _ROUNDS + 1):
                (before, _), start = usage(server.pid), time.perf_counter()
                asyncio.run(send(url, iter(lines), arguments.clients))
                (after, memory), wall = usage(server.pid), time.perf_counter() - start
                rows.append(row(f"serve, to request {number * count:,}", after - before, wall, memory))
        finally:
            server.terminate()
    print(markdown(["", "Lines a CPU second", "Lines a second", "Memory"], rows), end="")


if __name__ == "__main__":
    main()
