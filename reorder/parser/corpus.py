"""Parses a whole corpus, as tasks."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import IO

from moses_ext.text import Corpus, StrPath, restore
from moses_ext.workers import Shared, Workers
from reorder.ccg._native import format_auto_entry
from reorder.parser.parser import BATCH_WORDS, ParseCounts, Parser, Words, word_batches


def shared_parser(model: StrPath | None, workers: Workers) -> Shared[Parser]:
    """Each process loads it once, when a task needs it. The default model is for English."""
    if model is not None:
        workers.check_sees(model := Path(model).absolute())
    return Shared(partial(Parser, model, threads=1), keep=True)


def supertag(parser: Shared[Parser], lines: list[list[str]]) -> list[list[str]]:
    return parser.get().supertag(lines)


def parse_corpus(
    parser: Shared[Parser],
    corpus: Corpus,
    stream: IO[bytes],
    workers: Workers,
    progress: Callable[[int], object] = lambda done: None,
) -> ParseCounts:
    """Writes AUTO, with the words as typed. `progress` is told now and then how many lines are done."""

    def batches() -> Iterator[tuple[int, list[Words]]]:
        first = 0
        for lines in word_batches(map(corpus.__getitem__, range(len(corpus))), BATCH_WORDS):
            yield first, lines
            first += len(lines)

    counts: Counter[str] = Counter()
    for text, counted in workers.stream(partial(_parse, parser), batches()):
        stream.write(text)
        counts.update(asdict(counted))
        progress(counts.total())
    return ParseCounts(**counts)


def _parse(parser: Shared[Parser], batch: tuple[int, list[Words]]) -> tuple[bytes, ParseCounts]:
    first, lines = batch
    entries, counts = [], ParseCounts()
    for sentence, parse in enumerate(parser.get().parse(list(map(restore, line)) for line in lines), first):
        entries.append(format_auto_entry(sentence, parse.derivation))
        counts.add(parse)
    return "".join(entries).encode(), counts
