"""Supertagged text: a line of `word|POS|category` or `word|category` for each sentence."""

from collections.abc import Iterator

from moses_ext.errors import TartibError
from moses_ext.text import TextFile, split_words
from reorder.ccg._native import Derivation
from reorder.ccg.formats.entries import Entry, leaf, located


def is_comment(line: str) -> bool:
    """C&C begins its output with these. `#|#|N` is a word."""
    return line.startswith("#") and "|" not in line.split()[0]


def read_supertagged(file: TextFile) -> Iterator[Entry]:
    """Each word is a fragment. The first sentence shows how many fields a word has."""
    tags, after_comment = 0, False
    for number, line in enumerate(file.lines(), 1):
        skipped = is_comment(line) or (after_comment and not line.strip())
        after_comment = is_comment(line)
        if skipped:
            continue
        if (tokens := split_words(line)) and not tags:
            tags = 2 if all(token.count("|", 1) > 1 for token in tokens) else 1
        with located(file, number):
            derivation = Derivation.join([_leaf(token, tags) for token in tokens])
        yield Entry(number, None, derivation)


def _leaf(token: str, tags: int) -> Derivation:
    word, *fields = token.rsplit("|", tags)
    if len(fields) < tags or not (word and all(fields)):
        form = "word|POS|category" if tags == 2 else "word|category"
        raise TartibError(f"'{token[:60]}' is not {form}; tag all words alike")
    return leaf(fields[-1], word, fields[0] if tags == 2 else None)
