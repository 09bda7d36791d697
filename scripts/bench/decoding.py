"""Times Tartib's decoder beside moses2, loading included, and compares their model scores.

python scripts/bench/decoding.py MOSES MODEL SOURCE --threads 2

MODEL is a folder from `tartib train --reordering wbe-msd-bidirectional-fe`. moses2 gets its fastest set-up:
a binary LM, and a ProbingPT that is filtered to SOURCE and has the reordering scores inline.
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from measure import measure

from moses_ext.text import TextFile, split_words

LONGEST_PHRASE = 7
Command = Sequence[str | Path]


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


def prepare_moses2(moses: Path, model: Path, source: Path, work: Path) -> Path:
    write_filtered_table(model, source, work / "table")
    options = ["--num-scores", "4", "--num-lex-scores", "6", "--log-prob"]
    commands: list[Command] = [
        [moses / "bin/CreateProbingPT", *options, "--input-pt", work / "table", "--output-dir", work / "pt"],
        [moses / "bin/build_binary", model / "lm.arpa.gz", work / "lm"],
    ]
    for command in commands:
        subprocess.run(command, check=True, capture_output=True)
    ini = (model / "moses.ini").read_text().replace("PhraseDictionaryMemory", "ProbingPT")
    ini = ini.replace("path=phrase-table.gz", f"path={work}/pt").replace("path=lm.arpa.gz", f"path={work}/lm")
    (work / "moses.ini").write_text(re.sub(r"path=reordering-table\S+", "property-index=0", ini))
    return work / "moses.ini"


def mean_score(nbest: Path) -> float:
    """Of each sentence's first entry: moses2 lists one more than it is asked for."""
    entries = (line.split("|||") for line in TextFile(nbest).lines())
    return statistics.fmean(float(next(group)[3]) for _, group in groupby(entries, lambda entry: entry[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=Path, help="the root of a Moses build, holding bin/")
    parser.add_argument("model", type=Path)
    parser.add_argument("source", type=Path, help="tokenised and escaped")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--pop-limit", nargs="+", default=["400"])
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    arguments = parser.parse_args()
    tartib = Path(sys.executable).with_name("tartib")

    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        ini = prepare_moses2(arguments.moses, arguments.model, arguments.source, work)

        def report(name: str, command: Command, for_scores: Command) -> None:
            # The run for the scores is not timed, and leaves the files in the page cache.
            measure([*command, *for_scores], log=work / "log", stdin=arguments.source, stdout=work / "nbest")
            runs = [measure(command, log=work / "log", stdin=arguments.source) for _ in range(arguments.runs)]
            wall, cpu, memory = (
                statistics.median(getattr(run, figure) for run in runs)
                for figure in ("wall", "cpu", "peak_memory")
            )
            print(
                f"{name:14}{wall:10.2f}{cpu:10.2f}{memory / 1e6:13.0f}{mean_score(work / 'nbest'):18.4f}",
                flush=True,
            )

        print(f"{'pop limit':14}{'wall (s)':>10}{'CPU (s)':>10}{'memory (MB)':>13}{'mean model score':>18}")
        for limit in arguments.pop_limit:
            moses2: Command = [arguments.moses / "bin/moses2", "-f", ini, "-cube-pruning-pop-limit", limit]
            report(f"moses2 {limit}", [*moses2, "-threads", arguments.threads], ["-n-best-list", "-", "1"])
            ours: Command = [tartib, "translate", arguments.model, "--pop-limit", limit]
            report(f"Tartib {limit}", [*ours, "--threads", arguments.threads], ["--nbest", "1"])


if __name__ == "__main__":
    main()
