"""The step that trains the neural joint model."""

from pathlib import Path

from moses_ext.features.feature import Feature
from moses_ext.features.neural_joint import NeuralJoint
from reorder.chart.span_labels import SpanLabels
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText
from tartib.steps.neural.examples import run_of, training_pairs

_FILE = "joint-model.safetensors"


def make_joint_model(
    stage: Stage,
    text: AlignedText,
    synthetic: AlignedText | None,
    labels: Path | None,
    factor: int,
    seed: int,
    minutes: float | None,
    threads: int | None,
) -> Feature:
    """It sees the supertags in the file `labels`, if there is one. They are `factor` of the phrase table.

    The back-translated pairs `synthetic` have none. Beside them, supertags would only give the corpus away.
    """
    if synthetic:
        labels, factor = None, 0
    stage.run("neural joint model", _train, text, synthetic, labels, seed, minutes, threads)
    return NeuralJoint.new(path=Path(_FILE), label_factor=factor)


def _train(
    work: Work,
    text: AlignedText,
    synthetic: AlignedText | None,
    labels: Path | None,
    seed: int,
    minutes: float | None,
    threads: int | None,
) -> Report:
    from moses_ext.features.neural_joint.training import Recipe, train_joint_model

    target = text.target.corpus
    spans = SpanLabels.load(target, labels) if labels else None

    def supertags(line: int) -> list[str]:
        return spans.word_supertags(line, len(target[line])) if spans else []

    pairs = training_pairs(text, synthetic, supertags)
    model, loss = train_joint_model(pairs, Recipe(), run_of(work, seed, minutes, threads))
    model.save(work.folder / _FILE)
    return {"held_out_loss": round(loss, 3)}
