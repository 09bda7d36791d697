"""Draws what CCG labels add to lexicalised reordering, against the size of the corpus.

python scripts/bench/gain_by_size.py gain.svg --corpus Japanese test.en work-sixteenth work-quarter work-all

Each folder is the WORK of reordering.py on a part of the corpus, with at least the systems LR and CCG+LR.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure
from measure import markdown

import tartib
from tartib.model.manifest import read_manifest

_SYSTEMS = "LR", "CCG+LR"


class Point(NamedTuple):
    pairs: int
    baseline: float
    gain: float
    error: float  # the standard error of the gain, over the tuning runs
    p: float


def measure(work: Path, reference: str) -> Point:
    manifest = read_manifest(work / "models" / "CCG+LR")
    runs = {name: sorted(work.glob(f"{name}.best.*")) for name in _SYSTEMS}
    tokenized = manifest.settings["tokenized"]
    comparison = tartib.compare(runs, [reference], tokenized=tokenized, lowercase=True)
    plain, labelled = (comparison.systems[name]["bleu"] for name in _SYSTEMS)
    error = sum((each.run_deviation or 0) ** 2 / len(each.runs) for each in (plain, labelled)) ** 0.5
    pairs = sum(manifest.steps["span labels"].report.values())
    assert labelled.p is not None
    return Point(pairs, plain.mean, labelled.mean - plain.mean, error, labelled.p)


def draw(curves: dict[str, list[Point]], path: Path) -> None:
    figure = Figure(figsize=(5, 3), layout="constrained")
    axes = figure.subplots()
    for name, points in curves.items():
        pairs, _, gains, errors, _ = zip(*points, strict=True)
        axes.errorbar(pairs, gains, errors, marker="o", capsize=3, label=name)
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xscale="log", xlabel="Sentence pairs", ylabel="BLEU added by CCG labels")
    sizes = [point.pairs for points in curves.values() for point in points]
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.minorticks_off()
    axes.legend()
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("figure", type=Path)
    parser.add_argument(
        "--corpus", nargs="+", action="append", required=True, help="its name, the reference, then folders"
    )
    arguments = parser.parse_args()
    curves = {
        name: sorted(measure(Path(work), reference) for work in folders)
        for name, reference, *folders in arguments.corpus
    }
    draw(curves, arguments.figure)
    rows = [
        [name, f"{each.pairs:,}", f"{each.baseline:.2f}", f"{each.gain:+.2f}", f"{each.p:.4f}"]
        for name, points in curves.items()
        for each in points
    ]
    print(markdown(["Corpus", "Pairs", "LR", "Gain", "p"], rows), end="")


if __name__ == "__main__":
    main()
