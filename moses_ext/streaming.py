"""Work on a stream with several threads, in order and in constant memory."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from queue import SimpleQueue
from threading import Event, Semaphore, Thread
from typing import TypeVar

from moses_ext.stopping import Threads

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_AHEAD_PER_THREAD = 16  # enough that one long item does not leave the other threads idle


def map_in_order(
    function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int
) -> Iterator[_Result]:
    """Like `map`, for a function that releases the GIL."""
    with Threads(threads) as pool:
        yield from run_in_order(
            lambda item: pool.submit(function, item).result, items, _AHEAD_PER_THREAD * threads
        )


def run_in_order(
    start: Callable[[_Item], Callable[[], _Result]], items: Iterable[_Item], ahead: int
) -> Iterator[_Result]:
    """`start` sets an item going, and returns what waits for it. Up to `ahead` are under way.

    Items are read on a thread of their own, so each result comes out when it is ready, even while the next
    item has yet to arrive on a pipe.
    """
    pending: SimpleQueue[Callable[[], _Result] | Exception | None] = SimpleQueue()
    room, stopped = Semaphore(ahead), Event()

    def feed() -> None:
        try:
            for item in items:
                if stopped.is_set():
                    break
                pending.put(start(item))
                room.acquire()
            pending.put(None)
        except Exception as error:
            pending.put(error)

    Thread(target=feed, daemon=True).start()
    try:
        while (job := pending.get()) is not None:
            if isinstance(job, Exception):
                raise job
            yield job()
            room.release()
    finally:
        stopped.set()
        room.release()


def batched(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    remaining = iter(items)
    return iter(lambda: list(islice(remaining, size)), [])
