"""Where do two systems differ?"""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import NamedTuple

from moses_ext.metrics import Scorer, Scores
from moses_ext.text import StrPath, unescape
from tartib.inspection.arguments import check_count
from tartib.inspection.outputs import Outputs, is_model, read_outputs
from tartib.pipeline.inputs import Paths


class Run(NamedTuple):
    """Neighbouring words of a translation."""

    text: str
    changed: bool
    """Whether the other translation lacks them here."""


@dataclass(frozen=True, kw_only=True)
class SentenceDifference:
    line: int
    """Counted from 1."""
    source: str | None
    references: list[str]
    translations: tuple[list[Run], list[Run]]
    order_only: bool
    """Whether the two have the same words."""
    bleu: tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Differences:
    """Each pair holds the first system's, and then the second's."""

    names: tuple[str, str]
    lines: int
    differing: int
    order_only: int
    scores: tuple[Scores, Scores] | None
    wins: tuple[int, int] | None
    """The lines on which each has the higher BLEU."""
    ngrams: dict[str, tuple[int, int]]
    """The words and bigrams whose counts differ most. With references, only correct uses count."""
    sentences: list[SentenceDifference]
    """Those that differ most: in BLEU, or without references in words."""


def inspect_diff(
    first: StrPath,
    second: StrPath,
    *,
    source: StrPath | None = None,
    references: Paths = (),
    top: int = 10,
    tokenized: bool = False,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> Differences:
    """Each system is a file of translations, or a model (a folder or a .ini) that translates `source`."""
    check_count(top, "--top")
    models = list(filter(is_model, (first, second)))
    outputs = read_outputs([first, second], models, source, references, tokenized, encoding, threads)
    return find_differences((os.fspath(first), os.fspath(second)), outputs, top, threads)


def find_differences(names: tuple[str, str], outputs: Outputs, top: int, threads: int | None) -> Differences:
    from sacrebleu.metrics.bleu import BLEU

    tokenize: Callable[[str], str] = unescape if outputs.tokenized else BLEU().tokenizer
    shown: Callable[[str], str] = unescape if outputs.tokenized else str
    scorer = None
    if outputs.references:
        scorer = Scorer(outputs.references, tokenized=outputs.tokenized, threads=threads)
    statistics = [scorer.statistics(lines) for lines in outputs.translations] if scorer else []

    sentences, counts = [], (Counter[str](), Counter[str]())
    for index, texts in enumerate(zip(*outputs.translations, strict=True)):
        references = outputs.references[index] if outputs.references else ()
        words = [tokenize(text).split() for text in texts]
        correct = reduce(or_, (_ngrams(tokenize(text).split()) for text in references), Counter[str]())
        for counter, own in zip(counts, words, strict=True):
            counter.update(_ngrams(own) & correct if references else _ngrams(own))
        if texts[0].split() == texts[1].split():
            continue
        rows = [{name: [table[index]] for name, table in system.items()} for system in statistics]
        sentences.append(
            SentenceDifference(
                line=index + 1,
                source=shown(outputs.sources[index]) if outputs.sources else None,
                references=list(map(shown, references)),
                translations=mark_changes(*(shown(text).split() for text in texts)),
                order_only=words[0] != words[1]
                and sorted(map(str.lower, words[0])) == sorted(map(str.lower, words[1])),
                bleu=(scorer.combine(rows[0]).bleu, scorer.combine(rows[1]).bleu) if scorer else None,
            )
        )

    gains = [s.bleu[1] - s.bleu[0] for s in sentences if s.bleu]
    ngrams = {ngram: (counts[0][ngram], counts[1][ngram]) for ngram in counts[0] | counts[1]}
    widest = sorted(ngrams.items(), key=lambda item: -abs(item[1][0] - item[1][1]))
    return Differences(
        names=names,
        lines=len(outputs.translations[0]),
        differing=len(sentences),
        order_only=sum(sentence.order_only for sentence in sentences),
        scores=(scorer.combine(statistics[0]), scorer.combine(statistics[1])) if scorer else None,
        wins=(sum(gain < 0 for gain in gains), sum(gain > 0 for gain in gains)) if scorer else None,
        ngrams={ngram: pair for ngram, pair in widest[:top] if pair[0] != pair[1]},
        sentences=sorted(sentences, key=_distance, reverse=True)[:top],
    )


def mark_changes(first: Sequence[str], second: Sequence[str]) -> tuple[list[Run], list[Run]]:
    edits = SequenceMatcher(None, first, second).get_opcodes()

    def runs(words: Sequence[str], side: int) -> Iterator[Run]:
        for kind, *bounds in edits:
            if part := words[bounds[2 * side] : bounds[2 * side + 1]]:
                yield Run(" ".join(part), kind != "equal")

    return list(runs(first, 0)), list(runs(second, 1))


def _distance(sentence: SentenceDifference) -> tuple[float, int]:
    changed = sum(len(run.text.split()) for runs in sentence.translations for run in runs if run.changed)
    return abs(sentence.bleu[0] - sentence.bleu[1]) if sentence.bleu else 0, changed


def _ngrams(words: Sequence[str]) -> Counter[str]:
    return Counter([*words, *map(" ".join, pairwise(words))])
