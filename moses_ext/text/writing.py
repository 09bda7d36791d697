"""The one file writer: a file appears under its name only when it is whole."""

import errno
import io
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any

from moses_ext.errors import TartibError, input_error
from moses_ext.locks import claim, opened, remove_if_abandoned
from moses_ext.text.reading import StrPath

_COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2", ".zst")
_BLOCK_BYTES = 1 << 19
_BUFFER_BYTES = 1 << 16
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    """Atomically, in UTF-8, with a newline after each. Returns `path`."""
    with write_atomically(path) as stream:
        stream.writelines(f"{line}\n".encode() for line in lines)
    return path


def copy_file(source: StrPath, path: Path) -> None:
    """Atomically, and byte for byte."""
    with Path(source).open("rb") as file, _replacing(path, path) as stream:
        shutil.copyfileobj(file, stream, _BLOCK_BYTES)


@contextmanager
def write_atomically(path: StrPath) -> Iterator[IO[bytes]]:
    """Opens `path` for writing bytes, compressed as its suffix says. On an error the old file stays.

    Pipes and devices cannot be replaced, and are written in place.
    """
    with _naming(path):
        in_place = Path(path).exists() and not Path(path).is_file()
        file = named_writer(path, path) if in_place else _replacing(Path(os.path.realpath(path)), path)
    with file as plain, _compressing(plain, path) as stream:
        yield stream


@contextmanager
def replace_atomically(path: Path) -> Iterator[IO[bytes]]:
    """As `write_atomically`, for a model's file: a link there is replaced, and what it led to is left.

    After a loss of power, the file is not only whole but also the new one.
    """
    with _replacing(path, path) as plain, _compressing(plain, path) as stream:
        yield stream
    sync_folder(path.parent)


def named_writer(file: StrPath | int, shown: StrPath, mode: str = "w") -> io.BufferedWriter:
    """Its failures are errors about `shown`."""
    return io.BufferedWriter(_NamedFile(file, shown, mode), _BUFFER_BYTES)


def write_error(path: StrPath, error: OSError, remedy: str = "choose another path") -> TartibError:
    """`remedy` is for when there is room."""
    if error.errno in _NO_ROOM:
        remedy = "make room, and run the same command again"
    return input_error(path, None, f"cannot be written ({error.strerror})", remedy)


def sync_folder(folder: Path) -> None:
    """Makes the names in it outlast a loss of power, where the file system can."""
    with suppress(OSError), opened(folder) as descriptor:
        os.fsync(descriptor)


@contextmanager
def _replacing(final: Path, shown: StrPath) -> Iterator[IO[bytes]]:
    """The partial file is locked until it has its name, so one that is not was left by a killed run."""
    stem = f".{final.name[:40]}."
    with suppress(OSError):
        pattern = re.compile(re.escape(stem) + r"[0-9a-f]{8}\.partial")
        for name in filter(pattern.fullmatch, os.listdir(final.parent)):  # noqa: PTH208
            remove_if_abandoned(final.parent / name)
    while True:
        partial = final.parent / f"{stem}{os.urandom(4).hex()}.partial"
        with ExitStack() as stack:
            stack.callback(_discard, partial)
            with _naming(shown):
                # A second descriptor keeps the lock, since a compressor may close the stream.
                stream = stack.enter_context(named_writer(os.fspath(partial), shown, "x"))
                stack.callback(os.close, descriptor := os.dup(stream.fileno()))
            if claim(descriptor, partial):
                yield stream
                with _naming(shown):
                    stream.close()
                    os.fsync(descriptor)
                    partial.replace(final)
                return


def _discard(partial: Path) -> None:
    with suppress(OSError):
        partial.unlink()


@contextmanager
def _naming(path: StrPath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader has all that it wants
        raise
    except OSError as error:
        raise write_error(path, error) from None


class _NamedFile(io.FileIO):
    def __init__(self, file: StrPath | int, shown: StrPath, mode: str) -> None:
        super().__init__(file, mode, closefd=not isinstance(file, int))
        self._shown = shown

    def write(self, data: Any) -> int:
        with _naming(self._shown):
            return super().write(data)


@contextmanager
def _compressing(stream: IO[bytes], path: StrPath) -> Iterator[IO[bytes]]:
    if (suffix := Path(path).suffix) not in _COMPRESSED_SUFFIXES:
        yield stream
        return
    from xopen import xopen

    with (
        xopen(stream, "wb", format=suffix[1:], threads=0) as compressor,
        io.BufferedWriter(_EvenBlocks(compressor)) as blocks,
    ):
        yield blocks


class _EvenBlocks(io.RawIOBase):
    """Compressed bytes depend on where the text is cut, which would depend on threads, memory and workers."""

    def __init__(self, compressor: IO[bytes]) -> None:
        self._compressor, self._block, self._size = compressor, memoryview(bytearray(_BLOCK_BYTES)), 0

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        taken = memoryview(data)[: _BLOCK_BYTES - self._size]
        self._block[self._size : self._size + len(taken)] = taken
        self._size += len(taken)
        if self._size == _BLOCK_BYTES:
            self._pass_on()
        return len(taken)

    def close(self) -> None:
        try:
            self._pass_on()
        finally:
            super().close()

    def _pass_on(self) -> None:
        size, self._size = self._size, 0
        if size:
            self._compressor.write(self._block[:size])


def open_output(out: StrPath | IO[bytes]) -> AbstractContextManager[IO[bytes]]:
    """A path is written atomically; a stream is used as it is, and left open."""
    return write_atomically(out) if isinstance(out, str | os.PathLike) else nullcontext(out)
