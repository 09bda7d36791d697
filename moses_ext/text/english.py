"""Tokenising raw English: Moses' rules, with clitics split as in the Penn Treebank."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

# Soft hyphens, zero-width and bidi marks, and control characters other than white space.
_INVISIBLE = re.compile(
    "[\0-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
# Moses leaves `don 't`, and makes `' s` of a clitic that was already apart.
_NEGATION = re.compile(r"(n) '(t)(?!\S)", re.IGNORECASE)
_LOOSE_CLITIC = re.compile(r"(?<!\S)' (s|m|d|ll|re|ve)(?!\S)", re.IGNORECASE)


def tokenize_english(line: str) -> list[str]:
    """The words of a raw line, normalised (NFKC, plain quotes and dashes), in their case and not escaped."""
    # NFKC would turn an acute accent that was typed for an apostrophe into a space and a combining mark.
    line = unicodedata.normalize("NFKC", _INVISIBLE.sub("", line).replace("´", "'"))
    text = _moses_rules()(" ".join(line.split()))
    return _LOOSE_CLITIC.sub(r"'\1", _NEGATION.sub(r" \1'\2", text)).split()


@cache
def _moses_rules() -> Callable[[str], str]:
    from sacremoses import MosesPunctNormalizer, MosesTokenizer

    normalizer, tokenizer = MosesPunctNormalizer("en"), MosesTokenizer("en")
    return lambda line: tokenizer.tokenize(normalizer.normalize(line), escape=False, return_str=True)
