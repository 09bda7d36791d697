"""Tokenising raw English: Moses' rules, with clitics split as in the Penn Treebank."""

import re

from moses_ext.text.moses_rules import split_by_rules
from moses_ext.text.normalizing import normalize, split_around_verbatim

# Moses leaves `don 't`, and makes `' s` of a clitic that was already apart.
_NEGATION = re.compile(r"(n) '(t)(?!\S)", re.IGNORECASE)
_LOOSE_CLITIC = re.compile(r"(?<!\S)' (s|m|d|ll|re|ve)(?!\S)", re.IGNORECASE)


def tokenize_english(line: str) -> list[str]:
    """The words of a raw line, normalised (NFKC, plain quotes and dashes), in their case and not escaped."""
    text = " ".join(split_around_verbatim(normalize(line), lambda piece: split_by_rules(piece, "en")))
    return _LOOSE_CLITIC.sub(r"'\1", _NEGATION.sub(r" \1'\2", text)).split()
