"""Folders for unfinished work."""

import os
import shutil
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from moses_ext.errors import input_error
from moses_ext.locks import claim, opened, remove_if_abandoned
from moses_ext.text import Corpus, TextFile
from moses_ext.text.writing import write_error, write_lines


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """In the system's folder for those. The ones that killed runs left there are removed."""
    # Machines may share that folder without sharing their locks.
    prefix = f"tartib-{zlib.crc32(os.uname().nodename.encode()):08x}-"
    for earlier in Path(tempfile.gettempdir()).glob(f"{prefix}*"):
        remove_if_abandoned(earlier)
    while True:
        with ExitStack() as stack:
            folder = Path(tempfile.mkdtemp(prefix=prefix))
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            if _claims(folder, stack):
                (inner := folder / "work").mkdir()  # the caller may want to lock what it gets
                yield inner
                return


@contextmanager
def work_folder(folder: Path, activity: str) -> Iterator[None]:
    """Keeps other runs out of `folder`, which outlasts a failed run unless it is empty.

    Its JSON files must be what says that work is finished. They go first, so that none outlives its work.
    """
    with ExitStack() as stack:
        try:
            if folder.is_symlink():
                folder.unlink()
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if isinstance(error, FileExistsError) and folder.is_file():
                raise input_error(folder, None, "this is not a folder", "delete it") from None
            raise write_error(folder.parent, error, "choose another --out") from None
        if not _claims(folder, stack):
            raise input_error(folder.parent, None, f"another run is {activity} here", "wait for it")
        _remove_links(folder)
        try:
            yield
        except BaseException:
            with suppress(OSError):
                folder.rmdir()
            raise
        for record in folder.glob("*.json"):
            remove(record)
        shutil.rmtree(folder)


def scratch_corpus(lines: Iterable[str], folder: Path, name: str = "the training text") -> Corpus:
    """Errors call it `name`. It leaves no file in `folder`."""
    text = TextFile(path := write_lines(folder / ".scratch-text", lines))
    text.name = name
    try:
        return Corpus(text, os.fspath(folder))
    finally:
        path.unlink()


def _remove_links(folder: Path) -> None:
    """In a folder that came with a stranger's model, a symbolic link could lead a write anywhere."""
    for parent, folders, files in os.walk(folder):
        for name in (*folders, *files):
            if (path := Path(parent, name)).is_symlink():
                path.unlink(missing_ok=True)


def remove(path: Path) -> None:
    """Whatever is there, if anything."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _claims(folder: Path, stack: ExitStack) -> bool:
    try:
        return claim(stack.enter_context(opened(folder)), folder)
    except FileNotFoundError:
        return False
