"""The steps that model the source: its unknown words, and the order in which to translate it."""

import logging
from pathlib import Path
from typing import Any

from moses_ext.text import write_atomically
from moses_ext.unknown_words.lexicon import read_lexicon
from moses_ext.unknown_words.spelling import learn_spelling
from moses_ext.unknown_words.transliteration import train_transliterator
from tartib.aligning import ParallelText
from tartib.staging import Stage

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


def make_preordering(stage: Stage, text: ParallelText, seed: int) -> dict[str, str]:
    """Returns the file of its feature."""
    from reorder.preordering.training import train_preordering

    def make(folder: Path) -> dict[str, Any]:
        model = train_preordering(text.aligned, seed, stage.progress)
        with write_atomically(folder / _PREORDERING) as stream:
            stream.write(model.to_bytes())
        return {}

    stage.run("pre-ordering model", [text.hashes, seed], make)
    return {"Preordering": _PREORDERING}
