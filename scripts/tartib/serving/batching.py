"""The queue between the server's connections and the threads that translate."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import NamedTuple, Self

from moses_ext.decoder import Translation
from moses_ext.errors import TartibError

MOST_CHARACTERS, MOST_WAITING, LONGEST_LIST = 10_000, 256, 1000

_BATCH = 16  # requests. More would keep the first waiting for little gain.


class Wanted(NamedTuple):
    """Requests that agree in this can be translated together."""

    nbest: int = 0
    distinct: bool = False


class Answer(NamedTuple):
    best: Translation
    nbest: Sequence[Translation]


Translate = Callable[[Sequence[str], Wanted], list[Answer]]
"""Takes one thread, and may be called by several at once."""


class TooLarge(TartibError):
    pass


class Busy(TartibError):
    pass


@dataclass(frozen=True)
class _Request:
    lines: Sequence[str]
    wanted: Wanted
    answers: Future[list[Answer]]


class Batcher:
    """A context manager, which answers all its requests before it ends."""

    def __init__(
        self,
        translate: Translate,
        threads: int,
        most_characters: int = MOST_CHARACTERS,
        most_waiting: int = MOST_WAITING,
    ) -> None:
        self.most_characters, self.most_waiting = most_characters, most_waiting
        self._translate = translate
        self._threads = [threading.Thread(target=self._work) for _ in range(threads)]
        self._waiting: deque[_Request] = deque()
        self._changed = threading.Condition()
        self._is_open = True

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._is_open = False
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def submit(self, lines: Sequence[str], wanted: Wanted) -> Future[list[Answer]]:
        """Raises at once if the request is past a limit. One that is cancelled in time is not translated."""
        if (size := sum(map(len, lines)) + len(lines) - 1) > self.most_characters:
            raise TooLarge(f"{size} characters, and the limit is {self.most_characters}; send it in parts")
        if not 0 <= wanted.nbest * len(lines) <= LONGEST_LIST:
            raise TartibError(f"the n-best lists of a request can have 0 to {LONGEST_LIST} entries in all")
        request = _Request(lines, wanted, Future())
        with self._changed:
            if len(self._waiting) >= self.most_waiting:
                raise Busy(f"{self.most_waiting} requests are waiting; try again later")
            self._waiting.append(request)
            self._changed.notify()
        return request.answers

    def _work(self) -> None:
        while batch := self._next_batch():
            if wanted := [request for request in batch if request.answers.set_running_or_notify_cancel()]:
                self._answer(wanted)

    def _next_batch(self) -> list[_Request]:
        """This thread's share of what is waiting. Nothing waits for a batch to fill."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._is_open)
            size = min(_BATCH, 1 + len(self._waiting) // len(self._threads))
            batch: list[_Request] = []
            while self._waiting and len(batch) < size:
                if batch and self._waiting[0].wanted != batch[0].wanted:
                    break
                batch.append(self._waiting.popleft())
            return batch

    def _answer(self, batch: Sequence[_Request]) -> None:
        """If the batch fails, each request is tried alone, so that an error reaches only its own sender."""
        try:
            answers = iter(self._translate([line for each in batch for line in each.lines], batch[0].wanted))
        except Exception as error:
            if len(batch) == 1:
                batch[0].answers.set_exception(error)
                return
            for request in batch:
                self._answer([request])
            return
        for request in batch:
            request.answers.set_result([next(answers) for _ in request.lines])
