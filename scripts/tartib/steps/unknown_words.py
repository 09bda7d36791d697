"""The step that learns to guess unknown words, from other spellings and by transliteration."""

import logging

from moses_ext.unknown_words.lexicon import read_lexicon
from moses_ext.unknown_words.spelling import learn_spelling
from moses_ext.unknown_words.transliteration import train_transliterator
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_log = logging.getLogger(__name__)

_SPELLING, _TRANSLITERATION = "spelling.json", "transliteration.arpa.gz"


def make_guessers(stage: Stage) -> dict[str, str]:
    """Needs the tables. Returns the file of each feature that the corpus could teach."""
    report = stage.run("models of unknown words", _learn, stage.text("lex.f2e"))
    _log.info("  %s spelling edits, %s transliterated words", *(f"{count:,}" for count in report.values()))
    files = {"Spelling": _SPELLING}
    if report["transliterations"]:
        files["Transliteration"] = _TRANSLITERATION
    return files


def _learn(work: Work, lexical_table: Text) -> Report:
    lexicon = read_lexicon(lexical_table)
    speller = learn_spelling(lexicon)
    speller.save(work.folder / _SPELLING)
    transliterations = train_transliterator(lexicon, work.folder / _TRANSLITERATION)
    return {"edits": len(speller), "transliterations": transliterations}
