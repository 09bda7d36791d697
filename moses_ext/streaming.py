"""Work on a stream with several threads, in order and in constant memory."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from threading import Semaphore, Thread
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_AHEAD_PER_THREAD = 16  # enough that one long item does not leave the other threads idle


def map_in_order(
    function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int
) -> Iterator[_Result]:
    """Like `map`, for a function that releases the GIL.

    Items are read on a thread of their own, so each result comes out when it is ready, even while the next
    item has yet to arrive on a pipe.
    """
    pool = ThreadPoolExecutor(threads)
    pending: SimpleQueue[Future[_Result] | Exception | None] = SimpleQueue()
    room = Semaphore(_AHEAD_PER_THREAD * threads)

    def feed() -> None:
        try:
            for item in items:
                pending.put(pool.submit(function, item))  # fails once the pool is shut down
                room.acquire()
            pending.put(None)
        except Exception as error:
            pending.put(error)

    Thread(target=feed, daemon=True).start()
    try:
        while (job := pending.get()) is not None:
            if isinstance(job, Exception):
                raise job
            yield job.result()
            room.release()
    finally:
        pool.shutdown(cancel_futures=True)
        room.release()
