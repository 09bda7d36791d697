"""Threads that stop soon after those who wait for them give up, as on Ctrl-C."""

import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Literal

_exiting = threading.Event()
_this_thread = threading.local()


class Threads(ThreadPoolExecutor):
    """A pool for a `with` block. If the block raises, tasks are cancelled, and running ones are stopped."""

    def __init__(self, count: int) -> None:
        self._stopped = threading.Event()
        signals = (*_signals(), self._stopped, _exiting)
        super().__init__(count, initializer=setattr, initargs=(_this_thread, "signals", signals))

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> Literal[False]:
        if error:
            self._stopped.set()
        self.shutdown(cancel_futures=bool(error))
        return False


def check_stopped() -> None:
    """Raises in a task of `Threads` that is no longer wanted. Every long loop calls it."""
    if any(signal.is_set() for signal in _signals()):
        raise CancelledError


def stop_all_threads() -> None:
    """For a process that is about to exit, and would otherwise wait for pools that it has abandoned."""
    _exiting.set()


def _signals() -> tuple[threading.Event, ...]:
    """Those of the running thread's pool, and of the pools whose tasks made that one."""
    return getattr(_this_thread, "signals", ())
