"""Trains ZGen, and runs it beside the transition system on the same bags and beam, on one thread.

python scripts/bench/zgen.py ZGEN_SR TRANSITION NGRAM WORK --train train.conllu --dev dev.conllu

TRANSITION and NGRAM are models from `tartib order train`, of that treebank and a text. ZGen gets the first's
trees and tag dictionary. It learns with the LM of the text alone, which has not seen the trees, and is run
with that of both. Finished epochs are kept in WORK.
"""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from measure import Measurement, measure

from moses_ext.text import TextFile, split_words
from moses_ext.text.writing import write_lines
from synth.dependency import Tree
from synth.dependency._native import with_function_heads
from synth.ordering.bags import form_of
from synth.ordering.evaluation import bleu
from synth.ordering.learning import GRAMMAR
from synth.ordering.lexicon import Lexicon
from synth.ordering.system import read_json
from synth.ordering.treebanks import LONGEST_EXAMPLE, read_dependencies


def forms_of(tree: Tree) -> list[str]:
    """ZGen would read a word in double underscores as a phrase."""
    return [form.replace("__", "-_") for form in map(form_of, tree.words)]


def bag_text(tree: Tree) -> str:
    return "".join(f"{form} _ -1 _\n" for form in forms_of(tree))


def tree_text(tree: Tree, tags: Lexicon) -> str:
    rows = zip(forms_of(tree), tree.tags, with_function_heads(tree).heads, strict=True)
    return "".join(
        f"{form} {tag if tag in tags[form] else tags[form][0]} {head} _\n" for form, tag, head in rows
    )


def unpack(language_model: Path, work: Path) -> Path:
    return write_lines(work / language_model.stem, TextFile(language_model).lines())


def report(
    name: str, outputs: Sequence[list[str]], dev: Sequence[Tree], run: Measurement, idle: Measurement
) -> None:
    score, speed = bleu(outputs, list(map(forms_of, dev))), len(dev) / (run.cpu - idle.cpu)
    print(f"{name:8}{score:8.2f}{speed:22.1f}{idle.cpu:14.1f}{run.peak_memory / 1e6:13.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("zgen", "transition", "ngram", "work"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--train", required=True)
    parser.add_argument("--dev", required=True)
    parser.add_argument("--epochs", type=int, default=10)
    parser.add_argument("--beam", default="64")
    arguments = parser.parse_args()

    work, log = arguments.work, arguments.work / "log"
    work.mkdir(parents=True, exist_ok=True)
    dev, train = read_dependencies(TextFile(arguments.dev)), read_dependencies(TextFile(arguments.train))
    train = [tree for tree in train if 1 < len(tree) <= LONGEST_EXAMPLE]
    tags = Lexicon(read_json(TextFile(arguments.transition / GRAMMAR), dict[str, Any])["lexicon"])
    forms = sorted({form for tree in train + dev for form in forms_of(tree)})
    dictionary = write_lines(work / "tags", (f"{form} {tag}" for form in forms for tag in tags[form]))
    common = ["--type", "none", "--beam", arguments.beam, "--posdict", dictionary]

    learn = [arguments.zgen, "learn", *common, "--model", work / "learning"]
    learn += ["--ngram", unpack(arguments.transition / "lm.text.arpa.gz", work)]
    learn += ["--input", write_lines(work / "train.bags", map(bag_text, train))]
    learn += ["--reference", write_lines(work / "train.trees", (tree_text(tree, tags) for tree in train))]
    for epoch in range(1, arguments.epochs + 1):
        if not (work / f"model.{epoch}").exists():
            (work / "learning").unlink(missing_ok=True)
            if epoch > 1:
                shutil.copyfile(work / f"model.{epoch - 1}", work / "learning")
            print(f"ZGen's epoch {epoch}: {measure(learn, log=log).cpu:.0f} s", flush=True)
            (work / "learning").rename(work / f"model.{epoch}")

    test = [arguments.zgen, "test", *common, "--model", work / f"model.{arguments.epochs}"]
    test += ["--ngram", unpack(arguments.ngram / "lm.arpa.gz", work), "--output", work / "zgen", "--input"]
    ours: list[str | Path] = [Path(sys.executable).with_name("tartib"), "order", "run", arguments.transition]
    ours += ["--beam", arguments.beam, "--threads", "1"]
    print(f"{'':8}{'BLEU':>8}{'bags a CPU second':>22}{'loading (s)':>14}{'memory (MB)':>13}")
    # A run on one bag gives the time that loading takes.
    idle, run = (
        measure([*test, write_lines(work / "bags", map(bag_text, part))], log=log) for part in (dev[:1], dev)
    )
    blocks = (work / "zgen").read_text().split("\n\n")[:-1]
    report("ZGen", [[row.split("\t")[0] for row in block.split("\n")] for block in blocks], dev, run, idle)
    lines = [" ".join(forms_of(tree)) for tree in dev]
    idle, run = (
        measure(ours, log=log, stdin=write_lines(work / "bags", part), stdout=work / "ours")
        for part in (lines[:1], lines)
    )
    report("Tartib", list(map(split_words, TextFile(work / "ours").lines())), dev, run, idle)


if __name__ == "__main__":
    main()
