"""Binary forms of text models. They are only caches: the text decides, and any of them may be deleted."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, TypeVar

from moses_ext.errors import TartibError
from moses_ext.text import StrPath, TextFile, write_atomically

_Model = TypeVar("_Model")
_SAMPLE_BYTES = 1 << 16


def load_compiled(
    source: TextFile,
    cache: StrPath | None,
    *,
    settings: object,
    write: Callable[[TextFile, IO[bytes]], None],
    read: Callable[[str], _Model],
) -> _Model:
    """Opens the binary form of `source` with `read`, after making it with `write` if need be.

    It is kept in the folder `cache` if that can be written to. The repr of `settings` holds whatever
    else decides its bytes, the format version included.
    """
    source.check_exists()
    path = Path(source.path)
    if cache is not None and path.is_file():
        family = _digest(repr((path.name, source.encoding, settings)).encode())
        binary = Path(cache, f"{family}-{_fingerprint(path)}.bin")
        with suppress(TartibError):  # absent or damaged
            return read(str(binary))
        with suppress(OSError):
            binary.parent.mkdir(parents=True, exist_ok=True)
        if os.access(binary.parent, os.W_OK):
            with write_atomically(binary) as stream:
                write(source, stream)
            model = read(str(binary))
            for outdated in set(binary.parent.glob(f"{family}-*.bin")) - {binary}:
                outdated.unlink(missing_ok=True)
            return model
    with tempfile.NamedTemporaryFile(prefix="tartib-") as temporary:
        write(source, temporary)
        temporary.flush()
        return read(temporary.name)


def _fingerprint(path: Path) -> str:
    """Changes when the file does, without reading it all."""
    status = path.stat()
    with path.open("rb") as file:
        head = file.read(_SAMPLE_BYTES)
        file.seek(max(0, status.st_size - _SAMPLE_BYTES))
        tail = file.read()
    # A gzip file ends in a checksum of its text, so its cache outlives a copy that changes the date.
    date = 0 if head.startswith(b"\x1f\x8b") else status.st_mtime_ns
    return _digest(b"%d %d " % (status.st_size, date) + head + tail)


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=8).hexdigest()
