"""Lines that a Python caller gives in place of a file."""

import io
import logging
from collections.abc import Iterable, Iterator
from operator import length_hint
from typing import TypeVar, cast

from moses_ext.feed import PAUSE, Feed, Pause
from moses_ext.text.reading import has_arrived

_log = logging.getLogger(__name__)

_Item = TypeVar("_Item")

_MANY_ITEMS = 1000  # so many that the caller is unlikely to be waiting for each answer


def without_line_end(line: str) -> str:
    """As `TextFile` reads a line: without its LF, and without one CR before that."""
    if not isinstance(line, str):
        raise TypeError(f"a sentence must be a str, not {type(line).__name__}")
    return line.removesuffix("\n").removesuffix("\r")


def given_lines(lines: Iterable[str], *, interactive: bool = True) -> Feed[str]:
    """The lines without their ends, with pauses as in `given_items`.

    A reader that never waits for results, or that answers only in batches, is not `interactive`.
    """
    if isinstance(lines, str):
        raise TypeError("lines takes a list of sentences")
    if isinstance(lines, Feed):  # from `TextFile`, or from another command
        return lines
    return Feed(_with_pauses(lines) if interactive else lines).map(without_line_end)


def given_items(items: Iterable[_Item]) -> Feed[_Item]:
    """A feed that can be read ahead only as far as that cannot wait for the caller.

    That is to the end of a list or a file, and as far as has been written to a pipe. Any other iterator, such
    as a generator, may be waiting for the last result, so it is asked for an item only once that is out.
    Items that are strings lose their line ends.
    """

    def bare(item: _Item) -> _Item:
        return cast(_Item, without_line_end(item)) if isinstance(item, str) else item

    return items if isinstance(items, Feed) else Feed(_with_pauses(items)).map(bare)


def _with_pauses(items: Iterable[_Item]) -> Iterator[_Item | Pause]:
    stream = items if isinstance(items, io.IOBase) else None
    is_at_hand = length_hint(items) > 0 or (stream is not None and stream.seekable())
    for number, item in enumerate(items, 1):
        yield item
        if is_at_hand or (stream is not None and has_arrived(stream)):
            continue
        yield PAUSE
        if stream is None and number == _MANY_ITEMS:
            _log.warning("An iterator is answered a line at a time, on one core; give a list to use them all")
