"""The step for each feature that trains itself: those of `--feature`, and plug-ins."""

from collections.abc import Sequence
from pathlib import Path

from moses_ext.errors import TartibError
from moses_ext.features.feature import Feature
from moses_ext.features.hooks import Trainer, TrainingData
from tartib.pipeline.keys import files_among
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText


def add_features(
    stage: Stage,
    features: Sequence[Feature],
    trainers: dict[str, Trainer],
    text: AlignedText,
    memory: int | str,
    threads: int | None,
) -> list[Feature]:
    """The model's `features`, with those that the `trainers` make from `text`."""
    for name, trainer in trainers.items():
        kind, *arguments = name.split()
        files = files_among(argument.partition("=")[2] for argument in arguments)
        stage.run(f"feature {kind}", _train, trainer, files, text, memory, threads)
        features = trainer.add_to(features)
    names = [feature.name for feature in features]
    for name in names:
        if names.count(name) > 1:
            raise TartibError(
                f"two features would be named {name}; rename the plug-in {name.removesuffix('0')}"
            )
    return list(features)


def _train(
    work: Work,
    trainer: Trainer,
    files: Sequence[Path],
    text: AlignedText,
    memory: int | str,
    threads: int | None,
) -> Report:
    """The `files` are named by the trainer's arguments, and it opens them itself."""
    data = TrainingData(text.source.corpus, text.target.corpus, text.corpus, work.scratch, memory, threads)
    trainer.train(data, work.folder)
    return {}
