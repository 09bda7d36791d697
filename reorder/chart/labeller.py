"""Span labels from a researcher's plug-in, in place of CCG's."""

import operator
import os
import re
from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any

from moses_ext.errors import TartibError
from moses_ext.plugins.finding import HOW_TO_ADD, Plugin, blaming, find_plugin, plugin_error
from moses_ext.text import Corpus, StrPath, protect, restore
from reorder.chart import _native

_BATCH_LINES = 500
_NO_LABEL = 2**32 - 1  # as in native/chart/labelling.hpp
_UNLABELLED_WORD = "X"
_LABEL = re.compile(r"[^\s\0-\x1f\ud800-\udfff]+")


class SpanLabeller(Plugin):
    """Labels spans of the target side, for a reordering model like that of CCG labels.

    A phrase is described by labels that cover it: from the left, the longest labelled span each time.
    Training makes one instance, with no arguments, and calls it on one thread. Translating does not need it.
    """

    def label(
        self, sentences: Sequence[Sequence[str]], max_length: int
    ) -> Sequence[Mapping[tuple[int, int], str]]:
        """For each sentence of a batch, the labels of some of its spans, by (start, end).

        The words are the model's tokens, and no sentence is empty. Positions count from 0, and the end is
        exclusive. Spans may nest and overlap; those of more than `max_length` words are not used. A label has
        no spaces. A word with no label of its own gets `X`.
        """
        raise NotImplementedError("it needs a method `label`")


def find_labeller(name: str) -> type[SpanLabeller]:
    if not (labeller := find_plugin(name, SpanLabeller)):
        raise TartibError(f"there is no span labeller '{name}'; {HOW_TO_ADD}")
    return labeller


def label_corpus(
    plugin: type[SpanLabeller],
    corpus: Corpus,
    max_length: int,
    stream: IO[bytes],
    scratch: StrPath,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> int:
    """Writes what `SpanLabels.load` reads. Returns how many spans of up to `max_length` words had a label."""
    labels = _native.SpanLabels(corpus, max_length, os.fspath(scratch))
    with blaming(plugin.__name__):
        labeller = plugin()
    count = 0
    for first in range(0, len(corpus), _BATCH_LINES):
        end = min(first + _BATCH_LINES, len(corpus))
        sentences = {line: list(map(restore, words)) for line in range(first, end) if (words := corpus[line])}
        lengths = {line: len(words) for line, words in sentences.items()}  # the plug-in may change the lists
        results = _call(labeller, tuple(sentences.values()), max_length) if sentences else []
        batch = _Batch(labels._max_length)
        for (line, length), spans in zip(lengths.items(), results, strict=True):
            try:
                count += batch.add(length, spans)
            except ValueError as error:
                raise plugin_error(
                    plugin.__name__, f"returned {error} for {corpus.name}:{line + 1}"
                ) from None
        labels._add(batch.finish())
        progress(end, len(corpus))
    labels._finish()
    labels.save(stream)
    return count


def _call(labeller: SpanLabeller, sentences: tuple[list[str], ...], max_length: int) -> list[Any]:
    """The batch is a tuple, since sorting it in place would give labels to the wrong sentences."""
    name, count = type(labeller).__name__, len(sentences)
    with blaming(name):
        results: Any = labeller.label(sentences, max_length)
        if isinstance(results, Mapping | str) or not hasattr(results, "__iter__"):
            raise plugin_error(name, f"returned a {type(results).__name__}, and not a list of dicts")
        results = list(results)
    if len(results) != count:
        raise plugin_error(name, f"returned {len(results)} results for {count} sentences")
    return list(results)


class _Batch:
    """Lays labels out as the native LabelledBatch has them."""

    def __init__(self, max_length: int) -> None:
        self._max_length = max_length
        self._ids = {_UNLABELLED_WORD: 0}
        self._rows = array("I")

    def add(self, words: int, spans: object) -> int:
        """Returns how many spans it took. A ValueError says what is wrong with them."""
        if not isinstance(spans, Mapping):
            raise ValueError(f"a {type(spans).__name__}, and not a dict of labels by (start, end),")
        row_size, taken = 1 + self._max_length, 0
        rows = array("I", [0, 0] + [_NO_LABEL] * (self._max_length - 1)) * words
        for span, label in spans.items():
            start, end = _checked_span(span, words)
            number = self._id_of(label)
            if end - start <= self._max_length:
                rows[start * row_size + end - start] = number
                taken += 1
        self._rows += rows
        return taken

    def finish(self) -> _native.LabelledBatch:
        return _native.LabelledBatch(list(map(_as_factor, self._ids)), self._rows.tobytes())

    def _id_of(self, label: object) -> int:
        if isinstance(label, str) and label in self._ids:
            return self._ids[label]
        if not (isinstance(label, str) and _LABEL.fullmatch(label)):
            raise ValueError(f"the label {label!r}, which is not text without spaces,")
        return self._ids.setdefault(label, len(self._ids))


def _checked_span(span: Any, words: int) -> tuple[int, int]:
    try:
        start, end = map(operator.index, span)
    except (TypeError, ValueError):
        raise ValueError(f"the key {span!r}, which is not a (start, end),") from None
    if not 0 <= start < end <= words:
        raise ValueError(f"({start}, {end}), which is no span of {words} words,")
    return start, end


def _as_factor(label: str) -> str:
    """Moses gives the factor UNK to unknown words, and a last `(` would mark the start of a longer span."""
    if label == "UNK":
        return "(UNK)"
    return protect(label.removesuffix("(") + "-LRB-" if label.endswith("(") else label)
