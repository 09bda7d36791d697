"""The step that learns to restore the case of the target language."""

from collections.abc import Sequence

from moses_ext.kneser_ney.estimation import Thresholds
from moses_ext.recasing.recaser import train_recaser
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import Prepared


def make_recaser(
    stage: Stage, texts: Sequence[Prepared], memory: int | str, threads: int | None, prune: Thresholds = None
) -> None:
    stage.run("recaser", _train, [text.cased for text in texts], prune, memory, threads)


def _train(
    work: Work, texts: Sequence[Text], prune: Thresholds, memory: int | str, threads: int | None
) -> Report:
    return {"cased_words": train_recaser(texts, work.folder, prune=prune, memory=memory, threads=threads)}
