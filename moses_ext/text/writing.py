"""The one file writer: a file appears under its name only when it is whole."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any

from moses_ext.errors import input_error
from moses_ext.text.reading import StrPath

_COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2", ".zst")
_BLOCK_BYTES = 1 << 19


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    """Atomically, in UTF-8, with a newline after each. Returns `path`."""
    with write_atomically(path) as stream:
        stream.writelines(f"{line}\n".encode() for line in lines)
    return path


@contextmanager
def write_atomically(path: StrPath) -> Iterator[IO[bytes]]:
    """Opens `path` for writing bytes, compressed as its suffix says. On an error the old file stays.

    Pipes and devices cannot be replaced, and are written in place.
    """
    in_place = Path(path).exists() and not Path(path).is_file()
    final = Path(path) if in_place else Path(path).resolve()
    partial = final if in_place else final.with_name(f".{final.name[:40]}.{os.urandom(4).hex()}.partial")
    try:
        with ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(_create(partial, path))
            if (suffix := Path(path).suffix) in _COMPRESSED_SUFFIXES:
                from xopen import xopen

                compressor = stack.enter_context(xopen(stream, "wb", format=suffix[1:], threads=0))
                stream = stack.enter_context(io.BufferedWriter(_EvenBlocks(compressor)))
            yield stream
        if not in_place:
            partial.replace(final)
    finally:
        if not in_place and partial.exists():
            partial.unlink()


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


def _create(file: Path, shown: StrPath) -> io.BufferedWriter:
    try:
        return file.open("wb")
    except OSError as error:
        raise input_error(
            shown, None, f"cannot be written ({error.strerror})", "choose another path"
        ) from None


def open_output(out: StrPath | IO[bytes]) -> AbstractContextManager[IO[bytes]]:
    """A path is written atomically; a stream is used as it is, and left open."""
    return write_atomically(out) if isinstance(out, str | os.PathLike) else nullcontext(out)
