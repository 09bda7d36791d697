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
from pathlib import Path

from measure import measure

from moses_ext.text import TextFile, split_words

LONGEST_PHRASE = 7
HEADING = f"{'wall (s)':>10}{'CPU (s)':>10}{'memory (MB)':>13}{'mean model score':>18}"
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


def report(name: str, command: Command, source: Path, work: Path, runs: int) -> None:
    """The first run is not counted: it leaves the files in the page cache."""
    output = work / "output"
    _, *timed = (measure(command, log=work / "log", stdin=source, stdout=output) for _ in range(runs + 1))
    wall = statistics.median(run.wall for run in timed)
    cpu = statistics.median(run.cpu for run in timed)
    memory = statistics.median(run.peak_memory for run in timed)
    score = statistics.fmean(float(line.split()[0]) for line in TextFile(output).lines())
    print(f"{name:14}{wall:10.2f}{cpu:10.2f}{memory / 1e6:13.0f}{score:18.4f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=Path, help="the root of a Moses build, holding bin/")
    parser.add_argument("model", type=Path)
    parser.add_argument("source", type=Path, help="tokenised and escaped")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--pop-limit", nargs="+", default=["400"])
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        ini = prepare_moses2(arguments.moses, arguments.model, arguments.source, work)
        decoders = {
            "moses2": [arguments.moses / "bin/moses2", "-f", ini],
            "Tartib": [Path(sys.executable).with_name("tartib-moses"), "-f", arguments.model / "moses.ini"],
        }
        print(f"{'pop limit':14}{HEADING}")
        for limit in arguments.pop_limit:
            switches = ["-cube-pruning-pop-limit", limit, "-threads", arguments.threads, "-output-hypo-score"]
            for name, decoder in decoders.items():
                report(f"{name} {limit}", [*decoder, *switches], arguments.source, work, arguments.runs)


if __name__ == "__main__":
    main()
