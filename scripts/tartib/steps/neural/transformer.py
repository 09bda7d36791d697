"""The step that trains the Transformer."""

from pathlib import Path

from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText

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
    from moses_ext.neural.examples import linked_pairs, synthetic_pairs
    from moses_ext.neural.learning import Run
    from moses_ext.neural.transformer.training import Recipe, train_transformer

    pairs = linked_pairs(text.source.corpus, text.target.corpus, text.corpus)
    if synthetic:
        pairs += synthetic_pairs(synthetic.source.corpus, synthetic.target.corpus, synthetic.corpus)
    run = Run(
        seed=seed, minutes=minutes, threads=threads, checkpoints=work.checkpoints(), progress=work.progress
    )
    model, loss = train_transformer(pairs, Recipe(), run)
    model.save(work.folder / _FILE)
    return {"held_out_loss": round(loss, 3)}
