"""What a model of raw text keeps, and what that costs.

python scripts/bench/raw_text.py MODEL SOURCE REFERENCE...

Numbers are found here by their digits alone, with none of Tartib's patterns. Lines that lack one are printed,
since some are right all the same: 3月 is March, and 2万 is 20,000.
"""

import argparse
import random
import re
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from measure import COLUMNS, TARTIB, markdown, measure, median

_JOINED = 5
_TERMS = 100_000
_SENTENCE_ENDS = tuple(".?!。？！۔؟")


def numbers(line: str) -> Counter[str]:
    return Counter("".join(str(unicodedata.decimal(c)) for c in run) for run in re.findall(r"\d+", line))


def lost_numbers(sources: Sequence[str], outputs: Sequence[str]) -> int:
    count = 0
    for source, output in zip(sources, outputs, strict=True):
        if lost := numbers(source) - numbers(output):
            print(" ".join(lost), source, output, sep="\t")
            count += lost.total()
    return count


def joined(lines: Sequence[str], chosen: Sequence[int]) -> list[str]:
    groups = (chosen[start : start + _JOINED] for start in range(0, len(chosen), _JOINED))
    return [" ".join(lines[number] for number in group) for group in groups]


def made_up_glossary(sources: Sequence[str]) -> dict[str, str]:
    """A hundred terms are words of the text, and the others strings of its letters."""
    generator = random.Random(1)
    words = sorted({word for line in sources for word in re.findall(r"[^\W\d_]{2,6}", line)})
    letters = sorted(set("".join(words)))
    terms = set(generator.sample(words, min(100, len(words))))
    while len(terms) < _TERMS:
        terms.add("".join(generator.choices(letters, k=generator.randint(5, 9))))
    return {term: f"Term{number}" for number, term in enumerate(sorted(terms))}


def costs(model: Path, source: Path, lines: Sequence[str]) -> str:
    with tempfile.TemporaryDirectory() as name:
        first, glossary, log = (Path(name, file) for file in ("first", "glossary.tsv", "log"))
        first.write_text(f"{lines[0]}\n")
        glossary.write_text("".join(f"{term}\t{text}\n" for term, text in made_up_glossary(lines).items()))
        command: list[str | Path] = [TARTIB, "translate", model, "--threads", "1"]
        jobs = {
            "One line": (command, first),
            "All lines": (command, source),
            f"With {_TERMS:,} terms": ([*command, "--glossary", glossary], source),
        }
        rows = [
            [job, *median(measure(words, log=log, stdin=text) for _ in range(3)).cells()]
            for job, (words, text) in jobs.items()
        ]
    return markdown(["", *COLUMNS], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("source", type=Path)
    parser.add_argument("references", type=Path, nargs="+")
    arguments = parser.parse_args()
    sources, *references = (f.read_text().splitlines() for f in (arguments.source, *arguments.references))
    print(costs(arguments.model, arguments.source, sources))

    import tartib  # only now, since `measure` needs a small process

    translator = tartib.Translator(arguments.model, threads=1)
    outputs = [each.text for each in translator.translate(sources)]
    lost = lost_numbers(sources, outputs)
    print(
        f"{lost} of {sum(numbers(line).total() for line in sources)} numbers are not in the output as digits"
    )

    ended = [number for number, line in enumerate(sources) if line.endswith(_SENTENCE_ENDS)]
    together = [each.text for each in translator.translate(joined(sources, ended))]
    joined_references = [joined(lines, ended) for lines in references]
    for name, texts in ("apart", joined(outputs, ended)), ("together", together):
        bleu = tartib.score(texts, joined_references, threads=1).bleu
        print(f"{len(ended)} sentences, {name}: BLEU {bleu:.2f}")


if __name__ == "__main__":
    main()
