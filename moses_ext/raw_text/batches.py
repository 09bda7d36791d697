"""Tokenising a training text in batches, which may each go to another machine."""

from collections.abc import Sequence
from typing import NamedTuple

from moses_ext.errors import TartibError
from moses_ext.raw_text.orthography import OrthographyLearner
from moses_ext.raw_text.tokens import tokenize
from moses_ext.raw_text.units import Kind
from moses_ext.text import escape
from moses_ext.text.japanese import has_segmenter


class Batch(NamedTuple):
    text: str  # cased and escaped, with a line end after each line
    words: int
    units: int  # the words that are protected
    learner: OrthographyLearner


def tokenize_batch(lines: Sequence[str], *, language: str, by_character: bool, learns: bool) -> Batch:
    """Unless it `learns`, the batch's learner has seen nothing."""
    if language == "ja" and not by_character and not has_segmenter():
        raise TartibError("a worker cannot cut Japanese into words; install '.[japanese]' on every machine")
    texts, words, units, learner = [], 0, 0, OrthographyLearner()
    for line in lines:
        tokens = tokenize(line, language, by_character=by_character)
        texts.append(escape(" ".join([token.form for token in tokens])) + "\n")
        words += len(tokens)
        units += len(tokens) - [token.kind for token in tokens].count(Kind.WORD)
        if learns:
            learner.add(line, tokens)
    return Batch("".join(texts), words, units, learner)
