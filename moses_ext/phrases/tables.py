"""Trains the lexical, phrase and reordering tables of a phrase-based model."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from moses_ext.errors import TartibError, input_error
from moses_ext.phrases import _native
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.resources import memory_bytes, thread_count
from moses_ext.text import StrPath, write_atomically

_log = logging.getLogger(__name__)

EXTENDED_TABLE = "phrase-table.extended.gz"

_SMOOTHING = {
    None: _native.Smoothing.NONE,
    "good-turing": _native.Smoothing.GOOD_TURING,
    "kneser-ney": _native.Smoothing.KNESER_NEY,
}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to train the tables. Making one checks it. The tables do not depend on `threads` or `memory`."""

    reordering: Sequence[str] = ("wbe-msd-bidirectional-fe",)
    """Names of lexicalised reordering models, as Moses takes them."""
    max_length: int = 7
    """The most words on each side of a phrase pair."""
    smoothing: str | None = None
    """`good-turing` or `kneser-ney`, for the phrase translation probabilities."""
    extended: bool = False
    """Whether to write the table again with five more scores: for rare phrases and unlinked words."""
    threads: int | None = None
    """All cores by default."""
    memory: int | str = "512M"
    """How much to sort in memory. The rest is sorted on disk, in the output folder."""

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


def train_tables(corpus: AlignedCorpus, folder: StrPath, options: TableOptions | None = None) -> TableSummary:
    """Writes lex.f2e, lex.e2f, phrase-table.gz and reordering-table.<NAME>.gz into `folder`.

    NAME is the canonical name of each model. The files get their names only at the end.
    """
    with table_files(folder) as files:
        options = options or TableOptions()
        return write_tables(
            corpus, files, options, {EXTENDED_TABLE: _native.ExtendedTable()} if options.extended else {}
        )


class TableFiles:
    """The files of one training run."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder = folder
        self._stack = stack

    def create(self, name: str) -> IO[bytes]:
        return self._stack.enter_context(write_atomically(self.folder / name))


@contextmanager
def table_files(folder: StrPath) -> Iterator[TableFiles]:
    """Makes `folder` if need be. The files appear only when all of them have been written."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise input_error(
            folder, None, f"cannot be made ({error.strerror})", "choose another folder"
        ) from None
    with ExitStack() as stack:
        yield TableFiles(Path(folder), stack)


def write_tables(
    corpus: AlignedCorpus, files: TableFiles, options: TableOptions, extra: Mapping[str, _native.PairTable]
) -> TableSummary:
    """The work of `train_tables`. The `extra` tables, given by file name, are made in the same passes."""
    models = map(ReorderingModel.parse, options.reordering)
    tables = {f"reordering-table.{model.name}.gz": _reordering_table(model) for model in models} | dict(extra)
    job = _native.Job(memory_bytes(options.memory), thread_count(options.threads), os.fspath(files.folder))
    streams = [files.create(name) for name in ("phrase-table.gz", *tables)]
    lexicon = _native.LexicalTable(corpus, job, files.create("lex.f2e"), files.create("lex.e2f"))
    instances, pairs, fallback_discounts = _native.write_phrase_tables(
        corpus,
        lexicon,
        options.max_length,
        _SMOOTHING[options.smoothing],
        options.extended,
        list(tables.values()),
        streams,
        job,
    )
    if not pairs:
        raise input_error(
            corpus.name,
            None,
            f"no phrase pair of up to {options.max_length} words agrees with this alignment",
            "check that the corpus has text and the alignment has links",
        )
    if fallback_discounts:
        _log.warning("Too few phrase pairs to estimate every Kneser-Ney discount; using fixed ones instead")
    return TableSummary(instances, pairs)


def _reordering_table(model: ReorderingModel) -> _native.PairTable:
    neighbours = _native.Neighbours[model.kind.upper()]
    by_target = model.conditioning == "fe"
    return _native.ReorderingTable(neighbours, model.columns, model.backward, model.forward, by_target)
