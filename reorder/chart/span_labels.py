"""The labels of a corpus, from derivations in any format."""

from typing import Any

from moses_ext.text import Corpus, TextFile
from reorder.ccg.formats import as_auto
from reorder.chart import _native


class SpanLabels(_native.SpanLabels):
    """The CCG labels of all the short spans of a corpus. The options are those of the native class."""

    def __init__(self, corpus: Corpus, derivations: TextFile, **options: Any) -> None:
        with as_auto(derivations, corpus) as auto:
            super().__init__(corpus, auto, **options)
