"""The step that turns raw text into a model's tokens."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from moses_ext.errors import input_error
from moses_ext.text import write_atomically
from moses_ext.text.given import given_lines
from moses_ext.text.languages import UNDETERMINED, guess_language, has_rules, language_code
from tartib.model.processing import cased_tokens
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Stage

_log = logging.getLogger(__name__)

_BATCH_LINES = 500


def tokenize(lines: Iterable[str], *, lang: str, keep_case: bool = False) -> Iterator[str]:
    """Raw lines as training has them: normalised, tokenised, escaped for Moses, and lowercased."""
    given, language = given_lines(lines, interactive=False), language_code(lang)
    cased = (cased_tokens(line, language) for line in given)
    return cased if keep_case else map(str.lower, cased)


@dataclass(frozen=True)
class Prepared:
    """Three forms of a text, line for line. If it came tokenised, they are all the same."""

    raw: Text
    cased: Text
    tokens: Text


def prepare_text(stage: Stage, text: Text, role: str, language: str | None) -> Prepared:
    """With no `language`, the text is taken as tokenised."""
    if language is None:
        return Prepared(text, text, text)
    names = [f"text.{role.replace(' ', '')}{form}.gz" for form in (".cased", "")]

    def make(folder: Path) -> dict[str, Any]:
        lines, done, words = text.lines(), 0, 0
        with ExitStack() as stack:
            cased, lowercased = (stack.enter_context(write_atomically(folder / name)) for name in names)
            while batch := list(islice(lines, _BATCH_LINES)):
                block = "".join(cased_tokens(line, language) + "\n" for line in batch)
                cased.write(block.encode())
                lowercased.write(block.lower().encode())
                words += len(block.split())
                stage.progress(done := done + len(batch), text.line_count)
        return {"lines": done, "words": words}

    report = stage.run(f"tokenised {role}", [text.sha256, language], make)
    _log.info("  %s lines, %s words", f"{report['lines']:,}", f"{report['words']:,}")
    return Prepared(text, *(stage.text(name, f"{text.name} (tokenised)") for name in names))


def settle_language(text: Text, given: str | None, option: str) -> str:
    """The language to tokenise `text` as: the one given with `option`, or else what its script shows."""
    step = text.line_count // 1000 + 1
    seen = guess_language(line[:200] for line in islice(text.lines(), 0, None, step))
    if given == "en" and seen != UNDETERMINED:
        raise input_error(
            text.name, None, f"looks like '{seen}', not 'en'", f"check the file, or give {option} {seen}"
        )
    language = given or seen
    if not has_rules(language):
        which = f"'{given}' has no rules of its own" if given else f"No {option} was given"
        _log.info("%s, so %s is split at spaces and punctuation only", which, text.name)
    elif not given:
        _log.info("%s looks like '%s'; if it is not, give %s", text.name, seen, option)
    return language
