"""The steps that model the source: its unknown words, and the order in which to translate it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Any

from moses_ext.stopping import Threads, check_stopped
from moses_ext.text import write_atomically
from moses_ext.unknown_words.lexicon import read_lexicon
from moses_ext.unknown_words.spelling import learn_spelling
from moses_ext.unknown_words.transliteration import train_transliterator
from tartib.pipeline.staging import Stage
from tartib.steps.aligning import ParallelText

_log = logging.getLogger(__name__)

_SPELLING, _TRANSLITERATION, _PREORDERING = "spelling.json", "transliteration.arpa.gz", "preordering.npz"


def make_guessers(stage: Stage, text: ParallelText) -> dict[str, str]:
    """Needs the tables. Returns the file of each feature that the corpus could teach."""

    def make(folder: Path) -> dict[str, Any]:
        lexicon = read_lexicon(stage.text("lex.f2e"))
        speller = learn_spelling(lexicon)
        speller.save(folder / _SPELLING)
        return {
            "edits": len(speller),
            "transliterations": train_transliterator(lexicon, folder / _TRANSLITERATION),
        }

    report = stage.run("models of unknown words", text.hashes, make)
    _log.info("  %s spelling edits, %s transliterated words", *(f"{count:,}" for count in report.values()))
    return {"Spelling": _SPELLING} | (
        {"Transliteration": _TRANSLITERATION} if report["transliterations"] else {}
    )


@contextmanager
def making_preordering(stage: Stage, text: ParallelText, seed: int, threads: int) -> Iterator[dict[str, str]]:
    """Gives the file of its feature, which is made by the end of the block.

    The network can use only one thread, so where there are more, it learns while the block runs.
    """
    from reorder.preordering.training import train_preordering

    step, corpus = ("pre-ordering model", [text.hashes, seed]), text.aligned
    awaited = Event()

    def progress(done: int, total: int) -> None:
        check_stopped()
        if awaited.is_set():
            stage.progress(done, total)

    def make(folder: Path) -> dict[str, Any]:
        awaited.set()
        model = learning.result() if learning else train_preordering(corpus, seed, progress)
        with write_atomically(folder / _PREORDERING) as stream:
            stream.write(model.to_bytes())
        return {}

    with Threads(1) as pool:
        is_early = threads > 1 and stage.needs(*step)
        learning = pool.submit(train_preordering, corpus, seed, progress) if is_early else None
        yield {"Preordering": _PREORDERING}
        stage.run(*step, make)
