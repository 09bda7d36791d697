"""The step that learns to guess unknown words: other spellings and forms, parts, and transliterations."""

import logging

from moses_ext.unknown_words.lexicon import read_lexicon
from moses_ext.unknown_words.morphology import learn_morphology
from moses_ext.unknown_words.spelling import learn_spelling
from moses_ext.unknown_words.transliteration import train_transliterator
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_log = logging.getLogger(__name__)

_SPELLING, _TRANSLITERATION, _MORPHOLOGY = "spelling.json", "transliteration.arpa.gz", "morphology.json"


def make_guessers(stage: Stage) -> dict[str, str]:
    """Needs the tables. Returns the file of each feature that the corpus could teach."""
    report = stage.run("models of unknown words", _learn, stage.text("lex.f2e"))
    _log.info(
        "  %s spelling edits, %s transliterated words",
        f"{report['edits']:,}",
        f"{report['transliterations']:,}",
    )
    files = {"Spelling": _SPELLING}
    if report["transliterations"]:
        files["Transliteration"] = _TRANSLITERATION
    if report["endings"] or report["parts"]:
        _log.info(
            "  %s changes of ending, %s parts of compounds", f"{report['endings']:,}", f"{report['parts']:,}"
        )
        files["Morphology"] = _MORPHOLOGY
    return files


def _learn(work: Work, lexical_table: Text) -> Report:
    lexicon = read_lexicon(lexical_table)
    speller = learn_spelling(lexicon)
    speller.save(work.folder / _SPELLING)
    transliterations = train_transliterator(lexicon, work.folder / _TRANSLITERATION)
    endings = parts = 0
    if lexicon.shares_script:
        morphology = learn_morphology(lexicon)
        endings = sum(map(len, morphology.endings.values()))
        parts = len(morphology.modifiers) + len(morphology.heads)
        if endings or parts:
            morphology.save(work.folder / _MORPHOLOGY)
    return {"edits": len(speller), "transliterations": transliterations, "endings": endings, "parts": parts}
