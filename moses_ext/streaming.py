"""Work on a stream with several threads, in order and in constant memory.

Items are read on the thread that asks for the results, never on one of our own. The source may be tied to
that thread, as a database cursor is. And a thread that is still in native code when Python exits aborts the
process, while one that waits on a pipe cannot be joined.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from moses_ext.feed import PAUSE, Feed, Pause
from moses_ext.stopping import Threads

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_AHEAD_PER_THREAD = 16  # enough that one long item does not leave the other threads idle


def map_in_order(function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int) -> Feed[_Result]:
    """Like `map`, for a function that releases the GIL."""

    def events() -> Iterator[_Result | Pause]:
        with Threads(threads) as pool:
            ahead = _AHEAD_PER_THREAD * threads
            yield from run_in_order(lambda item: pool.submit(function, item).result, items, ahead).events

    return Feed(events())


def run_in_order(
    start: Callable[[_Item], Callable[[], _Result]], items: Iterable[_Item], ahead: int
) -> Feed[_Result]:
    """`start` sets an item going, and returns what waits for it. Up to `ahead` are under way.

    If `items` is a `Feed`, all the results so far come out at each of its pauses. If reading raises, they
    come out before the error does.
    """
    return Feed(_results(Feed.of(items).map(start), ahead))


def _results(jobs: Feed[Callable[[], _Result]], ahead: int) -> Iterator[_Result | Pause]:
    under_way: deque[Callable[[], _Result]] = deque()

    def finish_all() -> Iterator[_Result]:
        while under_way:
            yield under_way.popleft()()

    while True:
        try:
            job = next(jobs.events, None)
        except (Exception, SystemExit):  # Ctrl-C waits for nothing
            yield from finish_all()
            raise
        if job is None:
            yield from finish_all()
            return
        if job is PAUSE:
            yield from finish_all()
            yield PAUSE
            continue
        under_way.append(job)
        if len(under_way) >= ahead:
            yield under_way.popleft()()
