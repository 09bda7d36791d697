"""The three passes of phrase training (see native/phrases/training.hpp), each as tasks over its parts."""

import os
import shutil
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from pathlib import Path
from typing import IO, TypeVar

from moses_ext.phrases import _native
from moses_ext.phrases._native import (
    AlignedCorpus,
    CountsOfCounts,
    LexicalTable,
    PairTable,
    RecordRange,
    Trainer,
)
from moses_ext.phrases.pruning import TablePruning
from moses_ext.sorting._native import Job, SortedRecords
from moses_ext.sorting.sharing import joined, put_records
from moses_ext.text import Corpus, write_atomically
from moses_ext.workers import Shared, Store, Workers

_Item = TypeVar("_Item")

MakeTables = Callable[[AlignedCorpus, Job], Sequence[PairTable]]
"""Makes the tables beside the phrase table afresh for each task. The job is for their own counts."""

_Records = list[Shared[SortedRecords]]  # one from each part
_Asides = Mapping[tuple[int, int], Shared[SortedRecords]]  # by table, and by place in what it finished with


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What every task needs to know."""

    store: Store
    corpus: Shared[AlignedCorpus]
    make_tables: MakeTables
    max_length: int
    smoothing: _native.Smoothing
    pruning: TablePruning
    extended: bool
    memory: int
    aside_memory: int
    threads: int

    def job(self, memory: int | None = None) -> Job:
        return Job(self.memory if memory is None else memory, self.threads, self.store.scratch)

    @cached_property
    def trainer(self) -> Trainer:
        return Trainer(self.corpus.get(), self.job())

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "trainer"}

    def tables(self) -> Sequence[PairTable]:
        return self.make_tables(self.corpus.get(), self.job(self.aside_memory))

    def put(self, records: SortedRecords) -> Shared[SortedRecords]:
        return put_records(self.store, records)

    def asides(self, tables: Sequence[PairTable]) -> _Asides:
        return {(i, j): self.put(r) for i, table in enumerate(tables) for j, r in enumerate(table.finish())}


@dataclass(frozen=True)
class Outcome:
    instances: int
    counts: CountsOfCounts
    kept: int
    """The pairs that pruning left."""
    asides: list[SortedRecords]
    """What the tables counted on the side, in their order."""


def share_corpus(corpus: AlignedCorpus, store: Store) -> Shared[AlignedCorpus]:
    source, target = store.put_corpus(corpus.source), store.put_corpus(corpus.target)
    return store.put(corpus, AlignedCorpus._save, partial(_load_corpus, source, target))


def run_passes(plan: Plan, lexicon: LexicalTable, streams: list[IO[bytes]], workers: Workers) -> Outcome:
    """Writes the phrase table to the first of `streams`, and the plan's tables to the others."""
    corpus, trainer = plan.corpus.get(), plan.trainer
    parts = workers.parts(corpus.source.word_count)
    asides: defaultdict[tuple[int, int], _Records] = defaultdict(list)

    def set_aside(found: _Asides) -> None:
        for key, records in found.items():
            asides[key].append(records)

    by_target, instances = [], 0
    for records, count, found in workers.run(partial(_extract, plan), _by_words(corpus.source, parts)):
        by_target.append(records)
        instances += count
        set_aside(found)

    by_source, counts = [], CountsOfCounts()
    ranges = _in_parts(trainer.target_ranges(joined(by_target)), parts)
    for records, counted in workers.run(partial(_count_targets, plan, by_target), ranges):
        by_source.append(records)
        counts.add(counted)
    by_target.clear()  # frees their disk space

    ranges = _in_parts(trainer.source_ranges(joined(by_source)), parts)
    shared_lexicon = plan.store.put(lexicon, LexicalTable.save, _load_lexicon)
    score, kept = partial(_score, plan, by_source, shared_lexicon, counts, instances), 0
    if workers.is_remote:
        into_files = partial(_into_files, score, plan.store.folder, len(streams))
        for (pairs, found), paths in workers.run(into_files, ranges):
            kept += pairs
            set_aside(found)
            for path, stream in zip(paths, streams, strict=True):
                _move(path, stream)
    else:
        (whole,) = ranges
        kept, found = score(whole, streams)
        set_aside(found)
    return Outcome(instances, counts, kept, [joined(asides[key]) for key in sorted(asides)])


def _extract(plan: Plan, sentences: range) -> tuple[Shared[SortedRecords], int, _Asides]:
    tables = plan.tables()
    records, instances = plan.trainer.extract(sentences.start, sentences.stop, plan.max_length, tables)
    return plan.put(records), instances, plan.asides(tables)


def _count_targets(
    plan: Plan, by_target: _Records, ranges: Sequence[RecordRange]
) -> tuple[Shared[SortedRecords], CountsOfCounts]:
    records, counts = plan.trainer.count_targets(joined(by_target), ranges)
    return plan.put(records), counts


def _score(
    plan: Plan,
    by_source: _Records,
    lexicon: Shared[LexicalTable],
    counts: CountsOfCounts,
    instances: int,
    ranges: Sequence[RecordRange],
    streams: list[IO[bytes]],
) -> tuple[int, _Asides]:
    tables, probability = plan.tables(), _native.PhraseProbability(plan.smoothing, counts)
    records, pruning = joined(by_source), plan.pruning.native(instances)
    kept = plan.trainer.score(
        records, ranges, lexicon.get(), probability, pruning, plan.extended, tables, streams
    )
    return kept, plan.asides(tables)


def _into_files(
    score: Callable[[Sequence[RecordRange], list[IO[bytes]]], _Item],
    folder: Path,
    count: int,
    ranges: Sequence[RecordRange],
) -> tuple[_Item, list[Path]]:
    paths = [folder / f"{os.urandom(8).hex()}.gz" for _ in range(count)]
    with ExitStack() as stack:
        return score(ranges, [stack.enter_context(write_atomically(path)) for path in paths]), paths


def _move(path: Path, stream: IO[bytes]) -> None:
    from xopen import xopen

    with xopen(path, "rb", threads=0) as part:
        shutil.copyfileobj(part, stream)
    path.unlink()


# Native functions cannot be pickled, and these can.


def _load_lexicon(path: str) -> LexicalTable:
    return LexicalTable.load(path)


def _load_corpus(source: Shared[Corpus], target: Shared[Corpus], path: str) -> AlignedCorpus:
    return AlignedCorpus._load(source.get(), target.get(), path)


def _by_words(corpus: Corpus, parts: int) -> Iterator[range]:
    """Runs of sentences with about as many words each, which a dictionary's lines would not have."""
    sentences = range(len(corpus))
    starts = (bisect_left(sentences, corpus.word_count * i // parts, key=corpus._start) for i in range(parts))
    return (range(start, end) for start, end in pairwise([*starts, len(corpus)]))


def _in_parts(items: list[_Item], parts: int) -> list[list[_Item]]:
    parts = min(parts, len(items))
    return [items[len(items) * i // parts : len(items) * (i + 1) // parts] for i in range(parts)]
