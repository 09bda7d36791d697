"""Measures a whole training, the folder that it leaves, and the first translation after it.

python scripts/bench/large_corpus.py WORK --test devtest.zh --program old/bin/tartib -- \\
    --source train.zh.gz --target train.en.gz --memory 512M --threads 1

What follows -- goes to `tartib train`. Each `--program` is another release, which runs after this one.
"""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from measure import COLUMNS, TARTIB, markdown, measure

from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines


def train_and_translate(program: Path, work: Path, flags: Sequence[str], sentence: str) -> list[str]:
    """`work` is emptied first, and holds one model, so no step is reused."""
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    model, line = work / "model", write_lines(work / "line", [sentence])
    training = measure([program, "train", *flags, "--out", model], log=work / "train.log")
    first = measure([program, "translate", model], log=work / "translate.log", stdin=line)
    size = sum(file.stat().st_size for file in model.rglob("*") if file.is_file())
    return [str(program), *training.cells(), f"{size / 1e6:,.0f} MB", *first.cells()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("work", type=Path)
    parser.add_argument("--test", required=True, help="its first line is translated")
    parser.add_argument("--program", type=Path, action="append", default=[])
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:cut])
    sentence = next(TextFile(arguments.test).lines())
    rows = [
        train_and_translate(program, arguments.work / f"run-{number}", sys.argv[cut + 1 :], sentence)
        for number, program in enumerate([TARTIB, *arguments.program], 1)
    ]
    heading = ["Program", *COLUMNS, "Folder", *(f"First translation: {name.lower()}" for name in COLUMNS)]
    print(markdown(heading, rows), end="")


if __name__ == "__main__":
    main()
