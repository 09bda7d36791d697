"""Trains the lexical, phrase and reordering tables of a phrase-based model."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO

from moses_ext.errors import TartibError, input_error
from moses_ext.phrases import _native
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.passes import MakeTables, Plan, run_passes, share_corpus
from moses_ext.phrases.pruning import TablePruning
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.resources import memory_bytes, sorting_budget, thread_count
from moses_ext.sorting._native import Job, SortedRecords
from moses_ext.text import StrPath, write_atomically
from moses_ext.text.writing import write_error
from moses_ext.workers import Store, Workers

_log = logging.getLogger(__name__)

EXTENDED_TABLE = "phrase-table.extended.gz"

_SMOOTHING = {
    None: _native.Smoothing.NONE,
    "good-turing": _native.Smoothing.GOOD_TURING,
    "kneser-ney": _native.Smoothing.KNESER_NEY,
}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to train the tables. They do not depend on `threads` or `memory`.

    The constructor raises TartibError for a bad value.
    """

    reordering: Sequence[str] = ("wbe-msd-bidirectional-fe",)
    """Names of lexicalised reordering models, as Moses takes them."""
    max_length: int = 7
    """The most words on each side of a phrase pair."""
    smoothing: str | None = None
    """`good-turing` or `kneser-ney`, for the phrase translation probabilities."""
    extended: bool = False
    """Whether to write the table again with five more scores: for rare phrases and unlinked words."""
    pruning: TablePruning = field(default_factory=TablePruning)
    """Which pairs to leave out of all the tables. By default none."""
    threads: int | None = None
    """All cores by default."""
    memory: int | str = "512M"
    """The most for the process to hold. What does not fit is sorted on disk, in the output folder."""

    def __post_init__(self) -> None:
        if isinstance(self.reordering, str):
            raise TypeError("reordering takes a list of names")
        for name in self.reordering:
            ReorderingModel.parse(name)
        if not 1 <= self.max_length <= _native.LONGEST_PHRASE:
            raise TartibError(
                f"phrases cannot be limited to {self.max_length} words; "
                f"give a length from 1 to {_native.LONGEST_PHRASE}"
            )
        if self.smoothing not in _SMOOTHING:
            raise TartibError(f"there is no smoothing '{self.smoothing}'; use good-turing or kneser-ney")
        thread_count(self.threads)
        memory_bytes(self.memory)


@dataclass(frozen=True)
class TableSummary:
    instances: int
    """Phrase pairs extracted, counting each occurrence."""
    pairs: int
    """Distinct phrase pairs: the lines of the phrase table."""


@dataclass(frozen=True)
class ExtraTables:
    """More tables to make in the same passes."""

    names: Sequence[str]
    make: MakeTables
    sorters: int = 0
    """How many they have between them, for counts of their own."""


def train_tables(
    corpus: AlignedCorpus,
    folder: StrPath,
    options: TableOptions | None = None,
    *,
    workers: Workers | None = None,
) -> TableSummary:
    """Writes lex.f2e, lex.e2f, phrase-table.gz and reordering-table.<NAME>.gz into `folder`.

    NAME is the canonical name of each model. The files get their names only at the end.
    """
    options = options or TableOptions()
    with table_files(folder, options, workers) as files:
        extra = ExtraTables([EXTENDED_TABLE], _extended_table) if options.extended else None
        return write_tables(corpus, files, options, extra)[0]


class TableFiles:
    """The files of one training run."""

    def __init__(self, folder: Path, workers: Workers, stack: ExitStack) -> None:
        self.folder, self.workers = folder, workers
        self.store: Store = stack.enter_context(workers.store(folder))
        self._stack = stack

    def create(self, name: str) -> IO[bytes]:
        return self._stack.enter_context(write_atomically(self.folder / name))


@contextmanager
def table_files(
    folder: StrPath, options: TableOptions, workers: Workers | None = None
) -> Iterator[TableFiles]:
    """Makes `folder` if need be. The files appear only when all of them have been written."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(folder, error, "choose another folder") from None
    with ExitStack() as stack:
        yield TableFiles(Path(folder), workers or Workers(options.threads), stack)


def write_tables(
    corpus: AlignedCorpus, files: TableFiles, options: TableOptions, extra: ExtraTables | None
) -> tuple[TableSummary, list[SortedRecords]]:
    """The work of `train_tables`. Also returns what the `extra` tables counted on the side."""
    models = {f"reordering-table.{m.name}.gz": m for m in map(ReorderingModel.parse, options.reordering)}
    memory = sorting_budget(options.memory, corpus.source, corpus.target)
    aside_memory = memory // 5  # such records are a fraction of the size of a phrase pair's
    plan = Plan(
        store=files.store,
        corpus=share_corpus(corpus, files.store),
        make_tables=partial(_tables, list(models.values()), extra),
        max_length=options.max_length,
        smoothing=_SMOOTHING[options.smoothing],
        pruning=options.pruning,
        extended=options.extended,
        memory=memory - aside_memory * (extra.sorters if extra else 0),
        aside_memory=aside_memory,
        threads=files.workers.threads,
    )
    streams = [files.create(name) for name in ("phrase-table.gz", *models, *(extra.names if extra else ()))]
    job = Job(memory, thread_count(options.threads), plan.store.scratch)
    lexicon = _native.LexicalTable(corpus, job, files.create("lex.f2e"), files.create("lex.e2f"))
    outcome = run_passes(plan, lexicon, streams, files.workers)
    if not outcome.counts.pairs:
        raise input_error(
            corpus.name,
            None,
            f"no phrase pair of up to {options.max_length} words agrees with this alignment",
            "check that the corpus has text and the alignment has links",
        )
    if not outcome.kept:
        raise TartibError("pruning leaves no phrase pair; lower --min-score or --significance")
    if _native.PhraseProbability(plan.smoothing, outcome.counts).fell_back:
        _log.warning("Too few phrase pairs to estimate every Kneser-Ney discount; using fixed ones instead")
    return TableSummary(outcome.instances, outcome.kept), outcome.asides


def _tables(
    models: Sequence[ReorderingModel],
    extra: ExtraTables | None,
    corpus: _native.AlignedCorpus,
    job: Job,
) -> list[_native.PairTable]:
    return [*map(_reordering_table, models), *(extra.make(corpus, job) if extra else ())]


def _extended_table(corpus: _native.AlignedCorpus, job: Job) -> list[_native.PairTable]:
    return [_native.ExtendedTable()]


def _reordering_table(model: ReorderingModel) -> _native.PairTable:
    neighbours = _native.Neighbours[model.kind.upper()]
    by_target = model.conditioning == "fe"
    return _native.ReorderingTable(neighbours, model.columns, model.backward, model.forward, by_target)
