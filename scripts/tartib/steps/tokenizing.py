"""The step that turns raw text into a model's tokens."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from itertools import islice

from moses_ext.errors import input_error
from moses_ext.text import write_atomically
from moses_ext.text.japanese import has_segmenter
from moses_ext.text.languages import UNDETERMINED, guess_language, has_rules
from moses_ext.workers import Workers
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import Prepared

_log = logging.getLogger(__name__)


def prepare_text(
    stage: Stage,
    text: Text,
    role: str,
    language: str | None,
    workers: Workers | None,
    *,
    learns_orthography: bool = False,
) -> Prepared:
    """With no `language`, the text is taken as tokenised."""
    if language is None:
        return Prepared.as_it_is(text)
    names = [f"text.{role.replace(' ', '')}{form}.gz" for form in (".cased", "")]

    by_character = language == "ja" and not has_segmenter()
    report = stage.run(
        f"tokenised {role}", _tokenize, text, language, by_character, names, learns_orthography, workers
    )
    _log.info("  %s lines, %s words", f"{report['lines']:,}", f"{report['words']:,}")
    cased, tokens = (stage.text(name, f"{text.name} (tokenised)") for name in names)
    return Prepared(text, cased, tokens, report["units"])


def prepare_texts(
    stage: Stage, texts: Sequence[Text], role: str, language: str | None, workers: Workers | None = None
) -> list[Prepared]:
    return [
        prepare_text(stage, text, f"{role} {number}", language, workers)
        for number, text in enumerate(texts, 1)
    ]


def _tokenize(
    work: Work,
    text: Text,
    language: str,
    by_character: bool,
    names: Sequence[str],
    learns_orthography: bool,
    workers: Workers | None,
) -> Report:
    from moses_ext.raw_text.batches import in_batches, tokenize_batch
    from moses_ext.raw_text.orthography import OrthographyLearner

    learner = OrthographyLearner()
    task = partial(tokenize_batch, language=language, by_character=by_character, learns=learns_orthography)
    done = words = units = 0
    with ExitStack() as stack:
        cased, lowercased = (stack.enter_context(write_atomically(work.folder / name)) for name in names)
        for batch in (workers or Workers(1)).run_python(task, in_batches(text.lines())):
            cased.write(batch.text.encode())
            lowercased.write(batch.text.lower().encode())
            learner.merge(batch.learner)
            words, units = words + batch.words, units + batch.units
            work.progress(done := done + batch.text.count("\n"), text.line_count)
    if learns_orthography:
        learner.result().save(work.folder)
    return {"lines": done, "words": words, "units": units}


def settle_language(text: Text, given: str | None, option: str) -> str:
    """The language to tokenise `text` as: the one given with `option`, or else what its script shows."""
    step = text.line_count // 1000 + 1
    seen = guess_language(line[:200] for line in islice(text.lines(), 0, None, step))
    if given == "en" and seen != UNDETERMINED:
        raise input_error(
            text.name, None, f"looks like '{seen}', not 'en'", f"check the file, or give {option} {seen}"
        )
    language = given or seen
    if language == "ja":
        if not has_segmenter():
            _log.warning("%s is cut into characters; for words, install Tartib with '.[japanese]'", text.name)
    elif not has_rules(language):
        which = f"'{given}' has no rules of its own" if given else f"No {option} was given"
        _log.info("%s, so %s is split at spaces and punctuation only", which, text.name)
    elif not given:
        _log.info("%s looks like '%s'; if it is not, give %s", text.name, seen, option)
    return language
