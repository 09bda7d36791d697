"""What more threads do for all of `tartib train`, from its start to the indexed model."""

import shutil

from measure import COLUMNS, Measurement, markdown, median

from jobs.bench import Bench


def run(bench: Bench) -> str:
    out, rows = bench.work / "trained", []

    def train(model: str, threads: int) -> Measurement:
        time = bench.time(
            [*bench.training(model, out), "--reuse", "none", "--threads", str(threads)], threads
        )
        shutil.rmtree(out)
        return time

    for model, runs in (("plain", bench.runs), ("default", 1)):
        rounds = [[train(model, threads) for threads in bench.threads] for _ in range(runs)]
        times = list(map(median, zip(*rounds, strict=True)))
        for threads, time in zip(bench.threads, times, strict=True):
            rows.append([model, threads, *time.cells(), f"{times[0].wall / time.wall:.2f}"])
    return markdown(["Model", "Threads", *COLUMNS, "Speed-up"], rows)
