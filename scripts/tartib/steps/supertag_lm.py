"""The step that estimates an n-gram model of the target's supertags (Birch, Osborne and Koehn 2007)."""

from pathlib import Path

from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.scratch import scratch_corpus
from reorder.chart.span_labels import SpanLabels
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_FILE = "supertag-lm.arpa.gz"
_SHORTEST_SENTENCE = 4  # shorter lines are mostly dictionary entries


def make_supertag_lm(stage: Stage, target: Text, labels: Path, memory: int | str, threads: int | None) -> str:
    """Returns the model's name."""
    stage.run("language model of supertags", _estimate, target, labels, memory, threads)
    return _FILE


def _estimate(work: Work, target: Text, labels: Path, memory: int | str, threads: int | None) -> Report:
    corpus = target.corpus
    spans = SpanLabels.load(corpus, labels)
    lengths = [len(corpus[line]) for line in range(len(corpus))]
    shortest = min(_SHORTEST_SENTENCE, max(lengths))
    tags = (
        " ".join(spans.word_supertags(line, length))
        for line, length in enumerate(lengths)
        if length >= shortest
    )
    estimate_lm(scratch_corpus(tags, work.scratch), work.folder / _FILE, memory=memory, threads=threads)
    return {}
