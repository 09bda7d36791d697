"""The step that trains the neural joint model."""

from pathlib import Path

from moses_ext.features.feature import Feature
from moses_ext.features.neural_joint import NeuralJoint
from reorder.chart.span_labels import SpanLabels
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText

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
    from moses_ext.neural.examples import linked_pairs, synthetic_pairs
    from moses_ext.neural.learning import Run

    target = text.target.corpus
    spans = SpanLabels.load(target, labels) if labels else None

    def supertags(line: int) -> list[str]:
        return (
            [spans.supertags(line, word, word + 1)[0][0] for word in range(len(target[line]))]
            if spans
            else []
        )

    pairs = linked_pairs(text.source.corpus, target, text.corpus, supertags)
    if synthetic:
        pairs += synthetic_pairs(synthetic.source.corpus, synthetic.target.corpus, synthetic.corpus)
    run = Run(
        seed=seed, minutes=minutes, threads=threads, checkpoints=work.checkpoints(), progress=work.progress
    )
    model, loss = train_joint_model(pairs, Recipe(), run)
    model.save(work.folder / _FILE)
    return {"held_out_loss": round(loss, 3)}
