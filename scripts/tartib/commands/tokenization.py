"""Tokenising text, as training does."""

from collections.abc import Iterable, Iterator

from moses_ext.text.given import given_lines
from moses_ext.text.languages import language_code
from tartib.model.processing import cased_tokens


def tokenize(lines: Iterable[str], *, lang: str, keep_case: bool = False) -> Iterator[str]:
    """Raw lines as training has them: normalised, tokenised, escaped for Moses, and lowercased."""
    given, language = given_lines(lines, interactive=False), language_code(lang)
    cased = (cased_tokens(line, language) for line in given)
    return cased if keep_case else map(str.lower, cased)
