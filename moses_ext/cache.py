"""Indexes: the binary forms of text models.

Those in a cache may be deleted at any time, and the text decides. A deployed model has them in its place.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, TypeVar

from moses_ext.errors import TartibError
from moses_ext.scratch import temporary_folder
from moses_ext.text import StrPath, TextFile
from moses_ext.text.reading import BINARY_STAMP
from moses_ext.text.writing import named_writer, replace_atomically

_Model = TypeVar("_Model")
_SAMPLE_BYTES = 1 << 16
_VOUCHER, _INDEX = ".checked", ".index"


def load_compiled(
    source: TextFile,
    cache: StrPath | None,
    *,
    settings: object,
    write: Callable[[TextFile, IO[bytes]], None],
    read: Callable[[str, bool], _Model],
) -> _Model:
    """Opens the binary form of `source` with `read`, after making it with `write` if need be.

    It is kept in the folder `cache` if that can be written to. The repr of `settings` holds whatever
    else decides its bytes, the format version included. `read` is told whether to trust the file. Checking
    takes a pass over it, so that is done once for each copy, and again after any change.

    A `source` that is itself such a form is opened as it is.
    """
    source.check_exists()
    path = Path(source.path)
    if is_index(path):
        return _read_checked(path, read, None if cache is None else Path(cache, path.name + _VOUCHER))
    if cache is not None and path.is_file():
        family = _digest(repr((os.path.relpath(path, cache), source.encoding, settings)).encode())
        binary = Path(cache, f"{family}-{_fingerprint(path)}.bin")
        with suppress(TartibError, OSError):  # absent or damaged
            return _read_checked(binary, read, binary.with_suffix(_VOUCHER))
        with suppress(OSError):
            binary.parent.mkdir(parents=True, exist_ok=True)
        if os.access(binary.parent, os.W_OK) and not binary.is_dir():
            for outdated in binary.parent.glob(f"{family}-*"):
                if outdated.stem != binary.stem:
                    with suppress(OSError):
                        outdated.unlink()
            with replace_atomically(binary) as stream:
                write(source, stream)
            _vouch(binary.with_suffix(_VOUCHER), _identity(binary))
            return read(str(binary), True)
    with temporary_folder() as folder:
        with named_writer(binary := folder / "index", binary) as stream:
            write(source, stream)
        return read(str(binary), True)


def is_index(path: Path) -> bool:
    if not path.is_file():
        return False
    with suppress(OSError), path.open("rb") as file:
        return BINARY_STAMP.match(file.read(32)) is not None
    return False


def index_name(name: str) -> str:
    """That of the index which stands in for a text."""
    return name.removesuffix(".gz").removesuffix(_INDEX) + _INDEX


def folder_of(stream: IO[bytes]) -> str:
    """Where `write` can sort. Where there is room for an index, there is room for that."""
    return str(Path(stream.name).parent)


def _read_checked(binary: Path, read: Callable[[str, bool], _Model], voucher: Path | None) -> _Model:
    if voucher is None:
        return read(str(binary), False)
    identity = _identity(binary)
    trusted = False
    with suppress(OSError):
        trusted = voucher.stat().st_size == len(identity) and voucher.read_bytes() == identity
    model = read(str(binary), trusted)
    if not trusted:
        _vouch(voucher, identity)
    return model


def _identity(binary: Path) -> bytes:
    """No copy or change keeps it, and no archive can set it."""
    status = binary.stat()
    return b"%d %d %d\n" % (status.st_ino, status.st_size, status.st_ctime_ns)


def _vouch(voucher: Path, identity: bytes) -> None:
    with suppress(OSError, TartibError):
        voucher.parent.mkdir(parents=True, exist_ok=True)
        with replace_atomically(voucher) as stream:
            stream.write(identity)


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
