"""Where tasks run: on this machine's threads, or on a cluster. The tasks are the same code on both.

So a task is a module's function or a `partial` of one, and its arguments and result can be pickled. What is
too large for that goes as a `Shared`.
"""

import os
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain, islice
from pathlib import Path
from threading import RLock
from typing import IO, Any, Generic, TypeVar

from moses_ext.feed import Feed
from moses_ext.resources import room_within, thread_count
from moses_ext.streaming import map_in_order
from moses_ext.text import Corpus

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")

_TASKS_WORTH_A_PROCESS = 8
_BYTES_PER_PROCESS = 160 * 2**20  # with a tokeniser's dictionaries and the words that it remembers

_MOST_KEPT = 4
_kept: OrderedDict[bytes, Any] = OrderedDict()
_keeping = RLock()


class Shared(Generic[_Value]):
    """A value that is made when it is first needed. Only `make` travels to another process.

    With `keep`, such a process makes it once for all its tasks, and holds on to the last few.
    """

    def __init__(self, make: Callable[[], _Value], *, keep: bool = False) -> None:
        self._make, self._key = make, os.urandom(16) if keep else None
        self._made: list[_Value] = []
        self._is_copy = False

    def get(self) -> _Value:
        if not self._made:
            with _keeping if self._key else nullcontext():
                if not self._made:
                    self._made.append(self._kept(self._key) if self._key and self._is_copy else self._make())
        return self._made[0]

    def _kept(self, key: bytes) -> _Value:
        value: _Value = _kept.pop(key) if key in _kept else self._make()
        _kept[key] = value
        if len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)
        return value

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_made": [], "_is_copy": True}


class Store:
    """How the tasks of one job pass large values on. Within one process, they need not be copied."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @property
    def scratch(self) -> str:
        """A folder for the running task's own files."""
        return os.fspath(self.folder)

    def put(
        self, value: _Value, save: Callable[[_Value, IO[bytes]], None], load: Callable[[str], _Value]
    ) -> Shared[_Value]:
        return Shared(lambda: value)

    def put_corpus(self, corpus: Corpus) -> Shared[Corpus]:
        return self.put(corpus, Corpus._save, _load_corpus)


def _load_corpus(path: str) -> Corpus:
    """A native function cannot be pickled, and this can."""
    return Corpus._load(path)


class Workers:
    """This machine's `threads`, by default all its cores. `memory` limits the processes that it starts."""

    is_remote = False

    def __init__(self, threads: int | None = None, memory: int | str = "512M") -> None:
        self._memory = memory
        self.threads = thread_count(threads)
        """For each of the tasks of `run`."""

    def stream(self, task: Callable[[_Item], _Value], items: Iterable[_Item]) -> Feed[_Value]:
        """Like `map`, for many short tasks of one thread each. It reads only a little ahead."""
        return map_in_order(task, items, self.threads)

    def run(self, task: Callable[[_Item], _Value], items: Iterable[_Item]) -> Iterator[_Value]:
        """Like `map`, for the `parts` of a long job."""
        return map(task, items)

    def run_python(self, task: Callable[[_Item], _Value], items: Iterable[_Item]) -> Iterator[_Value]:
        """Like `map`, for tasks that hold the GIL for a tenth of a second or more."""
        from moses_ext.processes import map_in_processes

        rest = iter(items)
        first = list(islice(rest, _TASKS_WORTH_A_PROCESS))
        if len(first) < _TASKS_WORTH_A_PROCESS:
            return map(task, first)
        count = min(self.threads, max(room_within(self._memory) // _BYTES_PER_PROCESS, 1))
        return map_in_processes(task, chain(first, rest), count)

    def parts(self, words: int) -> int:
        """How many to cut a job into, for a corpus of so many words."""
        return 1

    def store(self, folder: Path) -> AbstractContextManager[Store]:
        return nullcontext(Store(folder))

    def check_sees(self, path: Path) -> None:
        """Raises TartibError if tasks could not open `path`."""
