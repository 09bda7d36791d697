"""Compares translations of devtest with tuned Moses', without a Moses build or its hours of tuning.

python scripts/bench/against_moses.py ur-best ours=out.{1,2,3} --reference devtest.en.{0,1,2,3}
python scripts/bench/against_moses.py ur-best --record WORK1 WORK2 WORK3 --reference devtest.en.{0,1,2,3}

A significance test needs only the counts behind each sentence's scores. `--record` keeps those for runs of
tuned_moses.py in baselines/, with the tuned weights, from which stock moses makes the translations again.
"""

import argparse
import gzip
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

from moses_ext.metrics import Scorer, format_comparison
from moses_ext.metrics.comparison import compare_statistics
from moses_ext.metrics.scorer import Statistics
from moses_ext.text import TextFile, write_atomically
from tartib.scoring import read_with_references

BASELINES = Path(__file__).with_name("baselines")


def count(scorer: Scorer, translations: str | Path) -> Statistics:
    return scorer.statistics(list(TextFile(translations).lines()))


def record(path: Path, scorer: Scorer, references: str, folders: Sequence[Path]) -> None:
    runs = [
        {
            "iterations": int((folder / "tuning/finished_step.txt").read_text()),
            "weights": (folder / "tuning/moses.ini").read_text().split("[weight]")[1].strip().splitlines(),
            "statistics": count(scorer, folder / "output"),
        }
        for folder in folders
    ]
    with write_atomically(path) as out:
        out.write(json.dumps({"references": references, "runs": runs}, separators=(",", ":")).encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("baseline", help="ur-plain, ur-best, zh-plain or zh-best")
    parser.add_argument(
        "runs", nargs="*", metavar="NAME=FILE", help="files with one NAME are runs of a system"
    )
    parser.add_argument("--reference", nargs="+", required=True)
    parser.add_argument("--record", nargs="+", type=Path, metavar="WORK")
    arguments = parser.parse_args()

    _, references = read_with_references([], arguments.reference, "utf-8")
    scorer = Scorer(references, tokenized=True)
    fingerprint = hashlib.sha256(json.dumps(list(map(sorted, references))).encode()).hexdigest()
    path = BASELINES / f"{arguments.baseline}.json.gz"
    if arguments.record:
        record(path, scorer, fingerprint, arguments.record)
    baseline = json.loads(gzip.decompress(path.read_bytes()))
    if baseline["references"] != fingerprint:
        raise SystemExit(f"{path} was scored against other references; give all those of its devtest")

    systems = {f"Moses, {arguments.baseline}": [run["statistics"] for run in baseline["runs"]]}
    for name, _, file in (run.partition("=") for run in arguments.runs):
        systems.setdefault(name, []).append(count(scorer, file))
    print(format_comparison(compare_statistics(scorer, systems, "randomization", 10000, 1), "markdown"))


if __name__ == "__main__":
    main()
