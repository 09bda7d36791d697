"""The step that learns the order in which to translate the source."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass

from moses_ext.stopping import Threads, check_stopped
from moses_ext.text import write_atomically
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText

_STEP, _FILE = "pre-ordering model", "preordering.npz"


@contextmanager
def making_preordering(stage: Stage, text: AlignedText, seed: int, threads: int) -> Iterator[dict[str, str]]:
    """Gives the file of its feature, which is made by the end of the block.

    The network can use only one thread, so where there are more, it learns while the block runs.
    """
    training = _Training(text, seed)
    with Threads(1) as pool:
        if threads > 1 and stage.needs(_STEP, _finish, training):
            _ = text.corpus  # made once, before two threads ask for it
            training.started = pool.submit(training.run)
        yield {"Preordering": _FILE}
        stage.run(_STEP, _finish, training)


@dataclass
class _Training:
    """It may start before its step does. Only its fields decide the model."""

    text: AlignedText
    seed: int

    def __post_init__(self) -> None:
        self.started: Future[bytes] | None = None
        self.work: Work | None = None

    def run(self) -> bytes:
        from reorder.preordering.training import train_preordering

        return train_preordering(self.text.corpus, self.seed, self._progress).to_bytes()

    def _progress(self, done: int, total: int) -> None:
        check_stopped()
        if self.work:
            self.work.progress(done, total)


def _finish(work: Work, training: _Training) -> Report:
    training.work = work
    model = training.started.result() if training.started else training.run()
    with write_atomically(work.folder / _FILE) as stream:
        stream.write(model)
    return {}
