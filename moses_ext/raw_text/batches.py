"""Tokenising a training text and giving it classes, in batches that may each go to another process."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from moses_ext.errors import TartibError
from moses_ext.raw_text.classes import class_numbers, class_pair, classes_in, needs_classing
from moses_ext.raw_text.orthography import OrthographyLearner
from moses_ext.raw_text.tokens import tokenize
from moses_ext.raw_text.units import Kind
from moses_ext.tables.lines import read_links
from moses_ext.text import escape, split_words
from moses_ext.text.japanese import has_segmenter

_Line = TypeVar("_Line")

_BATCH_LINES = 2000


def in_batches(lines: Iterable[_Line]) -> Iterator[list[_Line]]:
    rest = iter(lines)
    while batch := list(islice(rest, _BATCH_LINES)):
        yield batch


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


def class_batch(pairs: Sequence[tuple[str, str, str]], *, language: str) -> tuple[list[str], int]:
    """Takes lines of the source, the target and the links. Gives those texts, and the count of classes."""
    rows, units = [], 0
    for source, target, links in pairs:
        if needs_classing(source, target, language):
            ours, theirs, linked = class_pair(
                split_words(source), split_words(target), read_links(links), language
            )
            units += len(classes_in(ours))
            rows.append((" ".join(ours), " ".join(theirs), " ".join(f"{i}-{j}" for i, j in linked)))
        else:
            rows.append((source, target, links))
    return ["\n".join(column) + "\n" for column in zip(*rows, strict=True)], units


def class_text_batch(lines: Sequence[str]) -> str:
    return "".join(" ".join(class_numbers(split_words(line))) + "\n" for line in lines)
