"""The step that trains the Transformer."""

from pathlib import Path

from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText
from tartib.steps.neural.examples import run_of, training_pairs

_FILE = "transformer.safetensors"


def make_transformer(
    stage: Stage,
    text: AlignedText,
    synthetic: AlignedText | None,
    seed: int,
    minutes: float | None,
    threads: int | None,
) -> Path:
    """`synthetic` has back-translated pairs. Returns the name of the network's file."""
    stage.run("Transformer", _train, text, synthetic, seed, minutes, threads)
    return Path(_FILE)


def _train(
    work: Work,
    text: AlignedText,
    synthetic: AlignedText | None,
    seed: int,
    minutes: float | None,
    threads: int | None,
) -> Report:
    from moses_ext.neural.transformer.training import Recipe, train_transformer

    model, loss = train_transformer(
        training_pairs(text, synthetic), Recipe(), run_of(work, seed, minutes, threads)
    )
    model.save(work.folder / _FILE)
    return {"held_out_loss": round(loss, 3)}
