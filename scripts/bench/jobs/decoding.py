"""Decoding: model score against the time of the search, and what the label model costs.

moses2 has a binary LM, and a ProbingPT that is filtered to the text and has the reordering scores inline.
moses has that LM and filtered text tables. Tartib has the whole model. The search's time is what a command
takes beyond its time on no input.
"""

import re
import shutil
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from measure import COLUMNS, TARTIB_MOSES, Command, Measurement, markdown, median
from tuned_moses import prepare

from jobs.bench import Bench
from moses_ext.text import TextFile, split_words

LONGEST_PHRASE = 7


class Point(NamedTuple):
    decoder: str
    threads: int
    pop_limit: int
    whole: Measurement
    search: float
    score: float


def against_peers(bench: Bench) -> str:
    decoders: dict[str, Command] = {
        **prepare_peers(bench),
        "Tartib": [TARTIB_MOSES, "-f", bench.model("plain") / "moses.ini"],
    }
    nothing, points = bench.plain_text("nothing", []), []
    for threads in bench.threads:
        for name, decoder in decoders.items():
            command = [*decoder, "-threads", str(threads), "-output-hypo-score"]
            loading = bench.time(command, threads, nothing, bench.runs).wall
            for limit in bench.pop_limits:
                runs = bench.runs if name == "Tartib" else 1
                whole = bench.time(
                    [*command, "-cube-pruning-pop-limit", str(limit)], threads, bench.test, runs
                )
                score = statistics.fmean(float(line.split()[0]) for line in TextFile(bench.output).lines())
                points.append(Point(name, threads, limit, whole, whole.wall - loading, score))
    plot([point for point in points if point.threads == bench.threads[0]], bench.work / "decoding.svg")
    return markdown(
        ["Decoder", "Threads", "Pop limit", *COLUMNS, "Search alone", "Mean model score"],
        ([*p[:3], *p.whole.cells(), f"{p.search:.2f} s", f"{p.score:.2f}"] for p in points),
    )


def with_labels(bench: Bench) -> str:
    """The models take turns, so that a change in the machine's pace falls on all alike."""
    rows = []
    for threads in bench.threads:
        commands: dict[str, Command] = {
            name: [TARTIB_MOSES, "-f", bench.model(name) / "moses.ini", "-threads", str(threads)]
            for name in ("plain", "ccg", "default")
        }
        rounds = [[bench.time(c, threads, bench.test) for c in commands.values()] for _ in range(bench.runs)]
        times = list(map(median, zip(*rounds, strict=True)))
        for name, time in zip(commands, times, strict=True):
            rows.append([name, threads, *time.cells(), f"{time.wall / times[0].wall:.2f}"])
    return markdown(["Model", "Threads", *COLUMNS, "Against plain"], rows)


def plot(points: Sequence[Point], path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for name in dict.fromkeys(point.decoder for point in points):
        own = [point for point in points if point.decoder == name]
        axes.plot([p.search for p in own], [p.score for p in own], marker="o", label=name)
        for p in own:
            axes.annotate(str(p.pop_limit), (p.search, p.score), (4, -11), textcoords="offset points", size=8)
    seconds = f"Seconds of search on {points[0].threads} thread(s), by pop limit"
    axes.set(xscale="log", xlabel=seconds, ylabel="Mean model score")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})


def write_filtered_table(model: Path, source: Path, table: Path) -> None:
    sentences = [split_words(line) for line in TextFile(source).lines()]
    phrases = {
        " ".join(words[start : start + length])
        for words in sentences
        for start in range(len(words))
        for length in range(1, LONGEST_PHRASE + 1)
    }
    pairs = TextFile(model / "phrase-table.gz").lines()
    reorderings = TextFile(model / "reordering-table.wbe-msd-bidirectional-fe.gz").lines()
    with table.open("w", encoding="utf-8") as out:
        for pair, reordering in zip(pairs, reorderings, strict=True):
            if pair.partition(" ||| ")[0] in phrases:
                print(pair, "{{LexRO " + reordering.rpartition(" ||| ")[2] + "}}", file=out)


def prepare_peers(bench: Bench) -> dict[str, Command]:
    model, moses, work = bench.model("plain"), bench.moses, bench.work / "peers"
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    write_filtered_table(model, bench.test, work / "table")
    options = ["--num-scores", "4", "--num-lex-scores", "6", "--log-prob"]
    bench.prepare(
        [moses / "bin/CreateProbingPT", *options, "--input-pt", work / "table", "--output-dir", work / "pt"]
    )
    prepare(moses, model, work)
    script = moses / "scripts/training/filter-model-given-input.pl"
    bench.prepare([script, work / "filtered", work / "moses.ini", bench.test])

    ini = (work / "moses.ini").read_text().replace("PhraseDictionaryMemory", "ProbingPT")
    ini = ini.replace(f"path={model}/phrase-table.gz", f"path={work}/pt")
    (work / "moses2.ini").write_text(re.sub(r"path=\S+/reordering-table\S+", "property-index=0", ini))
    return {
        "moses": [moses / "bin/moses", "-f", work / "filtered/moses.ini", "-v", "0"],
        "moses2": [moses / "bin/moses2", "-f", work / "moses2.ini"],
    }
