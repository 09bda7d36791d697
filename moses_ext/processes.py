"""Tasks of pure Python in processes of their own, since threads would have to take turns.

`multiprocessing` will not do for a library. It either forks a process that has threads, or runs the user's
script again in each child.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar, cast

from moses_ext.errors import TartibError
from moses_ext.stopping import Threads
from moses_ext.streaming import run_in_order

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_AHEAD_PER_PROCESS = 2
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def map_in_processes(
    task: Callable[[_Item], _Result], items: Iterable[_Item], count: int
) -> Iterator[_Result]:
    """Like `map`, if all can be pickled. What the tasks load and remember goes when the last has ended."""
    idle: SimpleQueue[_Process] = SimpleQueue()

    def run(item: _Item) -> _Result:
        process = idle.get()
        try:
            return process.call(task, item)
        finally:
            idle.put(process)

    # The processes end first, which frees the threads that wait for them.
    with Threads(count) as pool, ExitStack() as processes:
        for _ in range(count):
            idle.put(processes.enter_context(closing(_Process())))
        yield from run_in_order(lambda item: pool.submit(run, item).result, items, _AHEAD_PER_PROCESS * count)


class _Process:
    """It runs `serve`. Having a group of its own, it leaves Ctrl-C to us."""

    def __init__(self) -> None:
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0
        )
        self._requests, self._answers = (
            cast(IO[bytes], self._child.stdin),
            cast(IO[bytes], self._child.stdout),
        )

    def call(self, task: Callable[[_Item], _Result], item: _Item) -> _Result:
        try:
            _send((task, item), self._requests)
            result, error = pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise TartibError(
                "a helper process has died, probably for want of memory; lower --threads, and run it again"
            ) from None
        if error:
            raise error
        return cast(_Result, result)

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._answers.close()
        with suppress(OSError):
            self._requests.close()


def serve() -> None:
    """Answers tasks until the parent has gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that a library which prints does not garble them
    try:
        while True:
            task, item = pickle.load(sys.stdin.buffer)
            answer: tuple[Any, Exception | None]
            try:
                answer = task(item), None
            except Exception as error:
                answer = None, error
            _send(answer, answers)
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)  # an orderly exit would try the broken pipe again, and complain


def _send(message: object, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()
