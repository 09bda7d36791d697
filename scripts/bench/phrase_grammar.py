"""What more text does for the phrase system: its BLEU, and the share of bags that its long rules parse.

python scripts/bench/phrase_grammar.py work --treebank train.conllu --dev dev.conllu --text a.en b.en

Each model has the treebank and every n-th line of the texts. The figures go to standard output and to
work/phrase-grammar.svg. Models that are already in `work` are not trained again.
"""

import argparse
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

import tartib
from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines
from synth.dependency.conllu import read_treebank
from synth.ordering.bags import Bag
from synth.ordering.phrase import PhraseSystem
from synth.ordering.system import Search
from tartib.model.word_ordering import open_systems

_LONGEST_BAG = 20  # longer ones are split before they are parsed


class Point(NamedTuple):
    words: float  # in millions, without the treebank
    bleu: float
    bleu_with_all_rules: float
    parsed: float  # in percent


def measure(arguments: argparse.Namespace, every: int) -> Point:
    text, model = arguments.work / f"text.{every}", arguments.work / f"model.{every}"
    lines = chain.from_iterable(TextFile(path).lines() for path in arguments.text)
    write_lines(text, islice(lines, 0, None, every))
    tartib.order_train(system="phrase", treebank=arguments.treebank, text=text, out=model)
    system = open_systems(model, (), Search())
    assert isinstance(system, PhraseSystem)
    trees = read_treebank(TextFile(arguments.dev))
    bags = [Bag.of(" ".join(tree.words)) for tree in trees if 3 <= len(tree) <= _LONGEST_BAG]
    return Point(
        sum(len(line.split()) for line in TextFile(text).lines()) / 1e6,
        tartib.order_evaluate(model, arguments.dev).bleu,
        tartib.order_evaluate(model, arguments.dev, shortest_rule=1).bleu,
        100 * sum(map(system.is_parsed, bags)) / len(bags),
    )


def draw(points: list[Point], path: Path) -> None:
    figure = Figure(figsize=(8, 3), layout="constrained")
    quality, coverage = figure.subplots(1, 2)
    words, bleu, with_all_rules, parsed = zip(*points, strict=True)
    quality.plot(words, with_all_rules, "s--", label="Rules of any length")
    quality.plot(words, bleu, "o-", label="Rules of 3 to 5 words")
    quality.set(xscale="log", xlabel="Millions of words", ylabel="BLEU")
    quality.legend()
    coverage.plot(words, parsed, "o-", color="C1")
    coverage.set(xscale="log", xlabel="Millions of words", ylabel="Bags parsed, %")
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("work", type=Path)
    parser.add_argument("--treebank", required=True)
    parser.add_argument("--dev", required=True)
    parser.add_argument("--text", nargs="+", required=True, help="tokenised")
    parser.add_argument("--every", nargs="+", type=int, default=[64, 16, 4, 1], help="n, for each model")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    points = []
    for every in arguments.every:
        points.append(measure(arguments, every))
        print(*(f"{name} {value:.2f}" for name, value in points[-1]._asdict().items()), sep=", ", flush=True)
    draw(points, arguments.work / "phrase-grammar.svg")


if __name__ == "__main__":
    main()
