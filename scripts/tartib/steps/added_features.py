"""The step for each feature that trains itself: those of `--feature`, and plug-ins."""

from collections.abc import Sequence

from moses_ext.errors import TartibError
from moses_ext.features.feature import Feature
from moses_ext.features.hooks import Trainer, TrainingData
from moses_ext.features.registry import find_trainer
from tartib.model.registry import REGISTRY
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText


def find_trainers(asked: str | Sequence[str]) -> dict[str, Trainer]:
    """By what was asked for. Call it before any work is done, so that a wrong name is found at once."""
    names = [" ".join(name.split()) for name in ([asked] if isinstance(asked, str) else asked)]
    trainers = {name: find_trainer(name, REGISTRY.features) for name in names}
    kinds = [name.partition(" ")[0] for name in trainers]
    for kind in kinds:
        if kinds.count(kind) > 1:
            raise TartibError(f"the feature {kind} is asked for twice; give it once")
    return trainers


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
        stage.run(f"feature {name.partition(' ')[0]}", _train, trainer, text, memory, threads)
        features = trainer.add_to(features)
    return list(features)


def _train(work: Work, trainer: Trainer, text: AlignedText, memory: int | str, threads: int | None) -> Report:
    data = TrainingData(text.source.corpus, text.target.corpus, text.corpus, work.scratch, memory, threads)
    trainer.train(data, work.folder)
    return {}
