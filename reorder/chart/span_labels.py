"""The CCG labels of all the short spans of a corpus."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Self

from moses_ext.text import Corpus, StrPath, TextFile
from moses_ext.workers import Workers
from reorder.ccg.formats import as_auto
from reorder.chart import _native

Supertagger = Callable[[list[list[str]]], Sequence[Sequence[str]]]


class SpanLabels(_native.SpanLabels):
    """The labels of all spans of up to `max_length` words in `corpus`, kept on disk in the folder `scratch`.

    `derivations` are for the same sentences. Those whose parse failed are passed in batches, by
    any thread, to `supertagger`, which returns a category for each word. Labels are spelled so as to be safe
    as factors. They are the same on any `threads` or `workers`.
    """

    def __init__(
        self,
        corpus: Corpus,
        derivations: TextFile,
        *,
        supertagger: Supertagger,
        scratch: StrPath,
        max_length: int = 7,
        threads: int = 1,
        workers: Workers | None = None,
    ) -> None:
        super().__init__(corpus, max_length, os.fspath(scratch))
        task = partial(_label, self._max_length, supertagger)
        with as_auto(derivations, corpus) as auto:
            batches = iter(_native.MatchedDerivations(corpus, auto).next_batch, None)
            for labelled in (workers or Workers(threads)).stream(task, batches):
                self._add(labelled)
        self._finish()

    @classmethod
    def load(cls, corpus: Corpus, path: StrPath) -> Self:
        """Opens what `save` wrote for the same corpus."""
        labels = cls.__new__(cls)
        _native.SpanLabels.__init__(labels, corpus, os.fspath(path))
        return labels

    def word_supertags(self, line: int, length: int) -> list[str]:
        """One for each of the `length` words of a line."""
        return [self.supertags(line, word, word + 1)[0][0] for word in range(length)]


def _label(
    max_length: int, supertagger: Supertagger, batch: _native.DerivationBatch
) -> _native.LabelledBatch:
    return _native.label_batch(batch, max_length, supertagger)
