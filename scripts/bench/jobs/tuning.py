"""A whole tuning run of the plain model, beside mert-moses.pl with moses. Both have their defaults."""

import re
import shutil
from itertools import islice

from measure import COLUMNS, TARTIB, Command, markdown
from tuned_moses import prepare, tuning_command

from jobs.bench import Bench
from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines


def run(bench: Bench) -> str:
    model, work, rows = bench.model("plain"), bench.work / "tuning", []
    for threads in bench.threads:
        shutil.rmtree(work, ignore_errors=True)
        work.mkdir()
        names = ["source", *(f"reference{number}" for number in range(len(bench.dev) - 1))]
        source, *references = (
            write_lines(work / name, islice(TextFile(path).lines(), bench.dev_lines))
            for name, path in zip(names, bench.dev, strict=True)
        )
        prepare(bench.moses, model, work)
        theirs = bench.time(
            tuning_command(bench.moses, source, work / "reference", work, str(threads)), threads
        )
        iterations = (work / "tuning/finished_step.txt").read_text().strip()
        bleu = 100 * float(re.findall(r"# BLEU (\S+)", (work / "tuning/moses.ini").read_text())[0])
        rows.append(["mert-moses.pl", threads, *theirs.cells(), iterations, f"{bleu:.2f}", ""])

        for optimizer in ("mira", "mert"):
            command: Command = [TARTIB, "tune", model, "--source", source, "--out", work / optimizer]
            flags = [part for path in references for part in ("--reference", str(path))]
            ours = bench.time(
                [*command, *flags, "--optimizer", optimizer, "--threads", str(threads)], threads
            )
            scores = list(
                map(float, re.findall(r"Iteration +\d+ +BLEU +(\S+)", (bench.work / "log").read_text()))
            )
            ratio = f"{theirs.wall / ours.wall:.1f}"
            rows.append(
                [f"Tartib, {optimizer}", threads, *ours.cells(), len(scores), f"{max(scores):.2f}", ratio]
            )
    return markdown(["", "Threads", *COLUMNS, "Iterations", "BLEU on that text", "Times as fast"], rows)
