"""The labels of all spans, as text."""

import sys
from dataclasses import dataclass
from typing import IO

from moses_ext.errors import TartibError
from moses_ext.resources import thread_count
from moses_ext.text import TextFile
from reorder.ccg.formats import as_auto
from reorder.chart._native import list_labels


@dataclass(frozen=True)
class LabelCounts:
    sentences: int
    unparsed: int
    """Sentences that are empty or whose parse failed. They keep their numbers, and have no spans."""
    spans: int
    single: int
    """Spans that one label covers."""


def write_labels(
    derivations: TextFile, stream: IO[bytes], *, max_length: int = 7, threads: int | None = None
) -> LabelCounts:
    """Writes `sentence TAB start TAB end TAB labels` for every span of up to `max_length` words."""
    if max_length < 1:
        raise TartibError(f"no span has at most {max_length} words; give --max-length a number from 1 up")
    with as_auto(derivations) as auto:
        return LabelCounts(*list_labels(auto, min(max_length, sys.maxsize), thread_count(threads), stream))
