"""Trains the label reordering models, in the passes that make the plain tables."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from moses_ext.errors import TartibError
from moses_ext.phrases import AlignedCorpus, TableOptions, TableSummary
from moses_ext.phrases._native import Job
from moses_ext.phrases.tables import table_files, write_tables
from moses_ext.resources import memory_bytes, thread_count
from moses_ext.text import StrPath
from reorder.chart._native import SpanLabels
from reorder.orientation import _native
from reorder.orientation.statistics import LabelStatistics, label_statistics

LABEL_MODELS = ("ccg", "supertag")


@dataclass(frozen=True, kw_only=True)
class LabelOptions:
    """How to train the label models. Making one checks it."""

    models: Sequence[str] = ("ccg",)
    """`ccg`, `supertag` or both. The first is target factor 1, and the second factor 2."""
    beta: float = 0.5
    """A pair keeps the labellings that it had at least this many times as often as its commonest one."""

    def __post_init__(self) -> None:
        if not self.models or len(set(self.models) & set(LABEL_MODELS)) < len(self.models):
            raise TartibError(
                f"cannot train the label models {self.models!r}; list ccg, supertag or both, once each"
            )
        if not 0 <= self.beta <= 1:
            raise TartibError(f"beta cannot be {self.beta}; give a number from 0 (keep all labels) to 1")

    @property
    def phrase_table(self) -> str:
        """The file name of the labelled phrase table."""
        return f"phrase-table.{'+'.join(self.models)}.gz"


@dataclass(frozen=True)
class LabelSummary(TableSummary):
    variants: int
    """The lines of the labelled phrase table."""
    statistics: Mapping[str, LabelStatistics]
    """By model."""


def train_label_tables(
    corpus: AlignedCorpus,
    labels: SpanLabels,
    folder: StrPath,
    options: TableOptions | None = None,
    label_options: LabelOptions | None = None,
) -> LabelSummary:
    """Writes what `train_tables` does, the labelled phrase table, and reordering-table.<MODEL>.gz.

    `labels` are those of `corpus.target`. The files get their names only at the end.
    """
    options, label_options = options or TableOptions(), label_options or LabelOptions()
    memory = memory_bytes(options.memory)
    share = memory // 5  # a model's records are a fraction of the size of a phrase pair's
    job = Job(share, thread_count(options.threads), os.fspath(folder))
    with table_files(folder) as files:
        models = {
            name: _native.LabelModel(corpus, labels, name == "supertag", job) for name in label_options.models
        }
        labelled = _native.LabelledTable(list(models.values()), label_options.beta, job)
        options = replace(options, memory=memory - share * len(models))
        plain = write_tables(corpus, files, options, {label_options.phrase_table: labelled})
        for name, model in models.items():
            model.write(files.create(f"reordering-table.{name}.gz"))
    statistics = {name: label_statistics(model) for name, model in models.items()}
    return LabelSummary(plain.instances, plain.pairs, labelled.line_count, statistics)
