"""Trains the label reordering models, in the passes that make the plain tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from moses_ext.errors import TartibError
from moses_ext.phrases import _native as phrases
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import ExtraTables, TableOptions, TableSummary, table_files, write_tables
from moses_ext.text import Corpus, StrPath
from moses_ext.workers import Shared, Workers
from reorder.chart.span_labels import SpanLabels
from reorder.orientation import _native
from reorder.orientation.statistics import LabelStatistics, label_statistics

LABEL_MODELS = ("ccg", "supertag")

_LabelsOf = Callable[[Corpus], SpanLabels]  # each process has its own copy of the corpus


@dataclass(frozen=True, kw_only=True)
class LabelOptions:
    """How to train the label models. The constructor raises TartibError for a bad value."""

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
    *,
    workers: Workers | None = None,
) -> LabelSummary:
    """Writes what `train_tables` does, the labelled phrase table, and reordering-table.<MODEL>.gz.

    `labels` are those of `corpus.target`. The files get their names only at the end.
    """
    options, label_options = options or TableOptions(), label_options or LabelOptions()
    with table_files(folder, options, workers) as files:
        saved = files.store.put(lambda _: labels, lambda _, stream: labels.save(stream), _saved_labels)
        make = partial(_labelled_table, saved, label_options)
        extra = ExtraTables([label_options.phrase_table], make, sorters=len(label_options.models))
        plain, events = write_tables(corpus, files, options, extra)
        sums = {
            name: _native.write_label_table(labels, counted, files.create(f"reordering-table.{name}.gz"))
            for name, counted in zip(label_options.models, events, strict=True)
        }
    statistics = {name: label_statistics(found) for name, found in sums.items()}
    return LabelSummary(plain.instances, plain.pairs, sums[label_options.models[0]].requests, statistics)


def _saved_labels(path: str) -> _LabelsOf:
    return partial(SpanLabels.load, path=path)


def _labelled_table(
    saved: Shared[_LabelsOf], options: LabelOptions, corpus: phrases.AlignedCorpus, job: phrases.Job
) -> list[phrases.PairTable]:
    labels = saved.get()(corpus.target)
    models = [_native.LabelModel(corpus, labels, name == "supertag", job) for name in options.models]
    return [_native.LabelledTable(models, options.beta, job)]
