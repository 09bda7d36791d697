"""Compares translations of devtest with tuned Moses', without a Moses build or its hours of tuning.

python scripts/bench/against_moses.py ur-best ours=out.{1,2,3} --reference devtest.en.{0,1,2,3}
python scripts/bench/against_moses.py ur-best --record WORK1 WORK2 WORK3 --reference devtest.en.{0,1,2,3}

A significance test needs only the counts behind each sentence's scores. `--record` adds those for runs of
tuned_moses.py to baselines/, with the tuned weights, from which stock moses makes the translations again.
"""

import argparse
import gzip
import hashlib
import json
from pathlib import Path
from typing import Any

from moses_ext.metrics import Scorer
from moses_ext.metrics.comparison import compare_statistics
from moses_ext.metrics.scorer import Statistics
from moses_ext.metrics.tables import format_comparison
from moses_ext.text import TextFile, write_atomically
from tartib.commands.scoring import read_with_references

BASELINES = Path(__file__).with_name("baselines")


def count(scorer: Scorer, translations: str | Path) -> Statistics:
    return scorer.statistics(list(TextFile(translations).lines()))


def record(runs: list[dict[str, Any]], scorer: Scorer, folder: Path) -> None:
    """Adds the run in `folder`, unless it is there already."""
    weights = (folder / "tuning/moses.ini").read_text().split("[weight]")[1].strip().splitlines()
    if all(run["weights"] != weights for run in runs):
        iterations = int((folder / "tuning/finished_step.txt").read_text())
        statistics = count(scorer, folder / "output")
        runs.append({"iterations": iterations, "weights": weights, "statistics": statistics})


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
    baseline: dict[str, Any] = {"references": fingerprint, "runs": []}
    if path.exists() or not arguments.record:
        baseline = json.loads(gzip.decompress(path.read_bytes()))
    if baseline["references"] != fingerprint:
        raise SystemExit(f"{path} was scored against other references; give all those of its devtest")
    if arguments.record:
        for folder in arguments.record:
            record(baseline["runs"], scorer, folder)
        with write_atomically(path) as out:
            out.write(json.dumps(baseline, separators=(",", ":")).encode())

    systems = {f"Moses, {arguments.baseline}": [run["statistics"] for run in baseline["runs"]]}
    for name, _, file in (run.partition("=") for run in arguments.runs):
        systems.setdefault(name, []).append(count(scorer, file))
    print(format_comparison(compare_statistics(scorer, systems, "randomization", 10000, 1), "markdown"))


if __name__ == "__main__":
    main()
