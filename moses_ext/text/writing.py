"""The one file writer: a file appears under its name only when it is whole."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import IO

from moses_ext.errors import input_error
from moses_ext.text.reading import StrPath

_COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2", ".zst")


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

                stream = stack.enter_context(xopen(stream, "wb", format=suffix[1:], threads=0))
            yield stream
        if not in_place:
            partial.replace(final)
    finally:
        if not in_place and partial.exists():
            partial.unlink()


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
