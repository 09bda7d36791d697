"""Locks on files and folders. They end with their process, so they tell work in progress from litter."""

import fcntl
import logging
import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_log = logging.getLogger(__name__)


@contextmanager
def opened(path: Path, flags: int = os.O_RDONLY) -> Iterator[int]:
    descriptor = os.open(path, flags)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def claim(descriptor: int, path: Path) -> bool:
    """Locks what was opened at `path`. False if another has it, or has removed it in the meantime."""
    try:
        return _lock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB) and os.path.samestat(
            os.fstat(descriptor), path.stat()
        )
    except FileNotFoundError:
        return False


@contextmanager
def holding(folder: Path, *, alone: bool) -> Iterator[None]:
    """Waits its turn. Any number may hold `folder` at once, unless one wants it `alone`."""
    mode = fcntl.LOCK_EX if alone else fcntl.LOCK_SH
    with opened(folder) as descriptor:
        if not _lock(descriptor, mode | fcntl.LOCK_NB):
            _log.info("Waiting for another command that is using %s", folder)
            _lock(descriptor, mode)
        yield


def remove_if_abandoned(path: Path) -> None:
    """Removes a file or folder of this user's that nobody has claimed, if that can be told."""
    with suppress(OSError), opened(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK) as descriptor:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        if (status := os.fstat(descriptor)).st_uid == os.getuid():
            (shutil.rmtree if stat.S_ISDIR(status.st_mode) else os.unlink)(path)


def _lock(descriptor: int, mode: int) -> bool:
    try:
        fcntl.flock(descriptor, mode)
    except BlockingIOError:
        return False
    except OSError:
        pass  # some network file systems have no locks
    return True
