"""Trains the label reordering models, in the passes that make the plain tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from moses_ext.errors import TartibError
from moses_ext.phrases import _native as phrases
from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.tables import ExtraTables, TableOptions, TableSummary, table_files, write_tables
from moses_ext.plugins.finding import plugin_error
from moses_ext.sorting._native import Job
from moses_ext.text import Corpus, StrPath
from moses_ext.workers import Shared, Store, Workers
from reorder.chart.labeller import find_labeller
from reorder.chart.span_labels import SpanLabels
from reorder.orientation import _native
from reorder.orientation.statistics import LabelStatistics, label_statistics

LABEL_MODELS = ("ccg", "supertag")
_MOST_MODELS = 3  # stock Moses has four factors, and the words take one
_TAKEN_NAMES = (*LABEL_MODELS, "lexical")  # by the files or the features of other models

_LabelsOf = Callable[[Corpus], SpanLabels]  # each process has its own copy of the corpus


@dataclass(frozen=True, kw_only=True)
class LabelOptions:
    """How to train the label models. The constructor raises TartibError for a bad value."""

    models: Sequence[str] = ("ccg",)
    """`ccg`, `supertag`, or the names of span labellers. The first is target factor 1, and so on."""
    beta: float = 0.5
    """A pair keeps the labellings that it had at least this many times as often as its commonest one."""

    def __post_init__(self) -> None:
        if not 0 < len(self.models) == len({name.lower() for name in self.models}) <= _MOST_MODELS:
            raise TartibError(
                f"cannot train the label models {self.models!r}; "
                f"list up to {_MOST_MODELS} of ccg, supertag and span labellers, once each"
            )
        for name in self.models:
            if name not in LABEL_MODELS:
                find_labeller(name)
                if name.lower() in _TAKEN_NAMES:
                    raise plugin_error(name, "has the name of one of Tartib's own reordering models")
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
    labels: SpanLabels | Mapping[str, SpanLabels],
    folder: StrPath,
    options: TableOptions | None = None,
    label_options: LabelOptions | None = None,
    *,
    workers: Workers | None = None,
) -> LabelSummary:
    """Writes what `train_tables` does, the labelled phrase table, and reordering-table.<MODEL>.gz.

    `labels` are those of `corpus.target`, for all the models or for each. The files get their names
    only at the end.
    """
    options, label_options = options or TableOptions(), label_options or LabelOptions()
    by_model = [labels[name] if isinstance(labels, Mapping) else labels for name in label_options.models]
    with table_files(folder, options, workers) as files:
        saved = {spans: _shared(files.store, spans) for spans in dict.fromkeys(by_model)}
        make = partial(_labelled_table, [saved[spans] for spans in by_model], label_options)
        extra = ExtraTables([label_options.phrase_table], make, sorters=len(label_options.models))
        plain, events = write_tables(corpus, files, options, extra)
        sums = {
            name: _native.write_label_table(spans, counted, files.create(f"reordering-table.{name}.gz"))
            for name, spans, counted in zip(label_options.models, by_model, events, strict=True)
        }
    statistics = {name: label_statistics(found) for name, found in sums.items()}
    return LabelSummary(plain.instances, plain.pairs, sums[label_options.models[0]].requests, statistics)


def _shared(store: Store, labels: SpanLabels) -> Shared[_LabelsOf]:
    return store.put(lambda _: labels, lambda _, stream: labels.save(stream), _saved_labels)


def _saved_labels(path: str) -> _LabelsOf:
    return partial(SpanLabels.load, path=path)


def _labelled_table(
    saved: Sequence[Shared[_LabelsOf]], options: LabelOptions, corpus: phrases.AlignedCorpus, job: Job
) -> list[phrases.PairTable]:
    labels = {shared: shared.get()(corpus.target) for shared in dict.fromkeys(saved)}
    models = [
        _native.LabelModel(corpus, labels[shared], name == "supertag", job)
        for name, shared in zip(options.models, saved, strict=True)
    ]
    return [_native.LabelledTable(models, options.beta, job)]
