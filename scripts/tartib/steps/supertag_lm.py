"""The step that estimates an n-gram model of the target's supertags (Birch, Osborne and Koehn 2007)."""

from dataclasses import asdict, replace
from pathlib import Path

from moses_ext.kneser_ney.estimation import EstimationOptions, estimate_lm, no_fallback_notice
from moses_ext.scratch import scratch_corpus
from reorder.chart.span_labels import SpanLabels
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_FILE = "supertag-lm.arpa.gz"
_ORDER = 5
_SHORTEST_SENTENCE = 4  # shorter lines are mostly dictionary entries


def make_supertag_lm(stage: Stage, target: Text, labels: Path, options: EstimationOptions) -> str:
    """Returns the model's name. It has its own order, whatever the `options` say."""
    stage.run("language model of supertags", _estimate, target, labels, replace(options, order=_ORDER))
    return _FILE


def _estimate(work: Work, target: Text, labels: Path, options: EstimationOptions) -> Report:
    corpus = target.corpus
    spans = SpanLabels.load(corpus, labels)
    lengths = [len(corpus[line]) for line in range(len(corpus))]
    shortest = min(_SHORTEST_SENTENCE, max(lengths))
    tags = (
        " ".join(spans.word_supertags(line, length))
        for line, length in enumerate(lengths)
        if length >= shortest
    )
    with no_fallback_notice():  # few supertags are rare, however large the corpus
        estimate_lm(scratch_corpus(tags, work.scratch), work.folder / _FILE, **asdict(options))
    return {}
