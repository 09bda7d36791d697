"""Labelling the spans of CCG derivations."""

import logging
from typing import IO

from moses_ext.text import StrPath, TextFile
from moses_ext.text.writing import open_output
from reorder.chart.listing import LabelCounts, write_labels

_log = logging.getLogger(__name__)


def ccg_labels(
    derivations: StrPath,
    out: StrPath | IO[bytes],
    *,
    max_length: int = 7,
    encoding: str = "utf-8",
    threads: int | None = None,
) -> LabelCounts:
    """Labels every span of up to `max_length` words in the file `derivations`.

    `out`, a path or a binary stream, gets lines of `sentence TAB start TAB end TAB labels`. Numbers count
    from 0, the end is exclusive, and labels are separated by spaces.
    """
    with open_output(out) as stream:
        counts = write_labels(TextFile(derivations, encoding), stream, max_length=max_length, threads=threads)
    _log.info(
        "%d sentences, %d with no derivation; %d spans, %.1f%% with a single label",
        counts.sentences,
        counts.unparsed,
        counts.spans,
        100 * counts.single / max(counts.spans, 1),
    )
    return counts
