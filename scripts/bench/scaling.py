"""Times the steps that --memory caps, and translation, on a corpus grown to several times its size.

python scripts/bench/scaling.py MODEL WORK --corpus train.ur train.en train.gdfa --sizes 1 10 30

MODEL was trained on the corpus with CCG labels. In each copy of the corpus, all but the commonest words
change places with others about as frequent, so phrases and word pairs are new. Some rare words are respelled,
so the vocabulary grows too. The links and the derivations still fit.
"""

import argparse
import re
import shutil
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

from measure import COLUMNS, TARTIB, markdown, measure

from moses_ext.text import TextFile, write_atomically
from moses_ext.text.writing import write_lines

KEPT_WORDS, BAND = 100, 20
RARE, RESPELLED = 2, 0.25
LEAF_WORD = re.compile(r"(?<= )(\S+)(?= \S+>\))")
LINES_TRANSLATED = 500  # of each copy

# Each in a process of its own, so that its peak is its own. It prints how large its result is.
START = """
import sys
from moses_ext.text import Corpus, TextFile, write_atomically
work, memory, threads = sys.argv[1], sys.argv[2], int(sys.argv[3])
target = Corpus(TextFile(f"{work}/e.gz"), work)
"""
STEPS = {
    "Labelling": """
from reorder.chart.span_labels import SpanLabels
no_failures = lambda sentences: []
labels = SpanLabels(target, TextFile(f"{work}/auto.gz"), supertagger=no_failures, scratch=work,
                    threads=threads)
with write_atomically(f"{work}/labels") as stream:
    labels.save(stream)
print(f"{target.word_count:,} words")
""",
    "Tables, with labels": """
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import TableOptions
from reorder.chart.span_labels import SpanLabels
from reorder.orientation.tables import train_label_tables
corpus = AlignedCorpus(Corpus(TextFile(f"{work}/f.gz"), work), target, TextFile(f"{work}/links.gz"), work)
options = TableOptions(memory=memory, threads=threads)
print(f"{train_label_tables(corpus, SpanLabels.load(target, f'{work}/labels'), work, options).pairs:,} pairs")
""",
    "LM": """
from moses_ext.kneser_ney.estimation import estimate_lm
orders = estimate_lm(target, f"{work}/lm.gz", memory=memory, threads=threads)
print(f"{sum(order.ngrams for order in orders):,} n-grams, {orders[0].ngrams:,} words")
""",
}


def renaming(counts: Counter[str], copy: int) -> dict[str, str]:
    if copy == 0:
        return {}
    random = Random(copy)
    words = [word for word, _ in counts.most_common()[KEPT_WORDS:] if word.isalpha()]
    bands = (words[start : start + BAND] for start in range(0, len(words), BAND))
    others = (word for band in bands for word in random.sample(band, len(band)))
    return {
        old: f"{new}{copy}" if counts[old] <= RARE and random.random() < RESPELLED else new
        for old, new in zip(words, others, strict=True)
    }


def grow(corpus: list[str], derivations: str, work: str, size: str) -> None:
    source, target, links = corpus
    copies = range(int(size))

    def write(name: str, pieces: list[str], counts: Counter[str]) -> None:
        """Every other piece is a word."""
        with write_atomically(Path(work, name)) as stream:
            for copy in copies:
                renamed, changed = renaming(counts, copy), pieces.copy()
                changed[1::2] = map(renamed.get, pieces[1::2], pieces[1::2])
                stream.write("".join(changed).encode())

    def read(path: str) -> str:
        return b"".join(TextFile(path).blocks()).decode()

    for name, path in (("f.gz", source), ("e.gz", target)):
        pieces = re.split(r"([^ \n]+)", read(path))
        write(name, pieces, counts := Counter(pieces[1::2]))
    write("auto.gz", LEAF_WORD.split(read(derivations)), counts)
    write("links.gz", [read(links)], Counter())
    period = read(source).count("\n")
    lines = enumerate(TextFile(Path(work, "f.gz")).lines())
    write_lines(Path(work, "input"), (line for number, line in lines if number % period < LINES_TRANSLATED))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--corpus", nargs=3, required=True, metavar=("F", "E", "LINKS"))
    parser.add_argument("--sizes", nargs="+", default=["1", "10", "30"])
    parser.add_argument("--memory", default="300M")
    parser.add_argument("--threads", default="2")
    arguments = parser.parse_args()

    rows = []
    for size in arguments.sizes:
        work = arguments.work / f"times-{size}"
        work.mkdir(parents=True, exist_ok=True)
        log, output, model = work / "log", work / "output", arguments.model
        with ProcessPoolExecutor(1) as elsewhere:  # this process must stay small: see `measure`
            elsewhere.submit(
                grow, arguments.corpus, str(model / "derivations.auto.gz"), str(work), size
            ).result()
        for step, code in STEPS.items():
            command = [sys.executable, "-c", START + code, work, arguments.memory, arguments.threads]
            time = measure(command, log=log, stdout=output)
            rows.append([step, size, output.read_text().strip(), *time.cells()])
            print(*rows[-1], sep=", ", file=sys.stderr)
        command = [TARTIB, "translate", model, "--pop-limit", "20", "--threads", arguments.threads]
        time = measure(command, log=log, stdin=work / "input", stdout=output)
        rows.append(["Translation", size, f"{LINES_TRANSLATED * int(size):,} lines", *time.cells()])
        shutil.rmtree(work)
    print(markdown(["Step", "Copies", "Size", *COLUMNS], sorted(rows, key=lambda row: row[0])), end="")


if __name__ == "__main__":
    main()
