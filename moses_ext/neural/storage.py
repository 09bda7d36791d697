"""A network's file: safetensors, with a header of ours that has its kind, a version and a checksum."""

import json
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import safetensors.numpy
from numpy.typing import NDArray

from moses_ext.errors import TartibError, input_error
from moses_ext.text import write_atomically

_VERSION = 1
_KEY = "tartib"  # a single key, since safetensors writes several in any order
_REMEDY = "copy it again, or train again"

Arrays = dict[str, NDArray[Any]]


def save_network(path: Path, kind: str, settings: Mapping[str, Any], arrays: Arrays) -> None:
    """The `settings` must suit JSON."""
    header = {
        "kind": kind,
        "format_version": _VERSION,
        "settings": settings,
        "checksum": _checksum(settings, arrays),
    }
    with write_atomically(path) as stream:
        stream.write(safetensors.numpy.save(arrays, {_KEY: json.dumps(header)}))


@contextmanager
def reading_network(path: Path, kind: str) -> Iterator[tuple[dict[str, Any], Arrays]]:
    """Gives the settings and the arrays. If the block cannot use them, the file counts as damaged."""
    try:
        with safetensors.safe_open(path, "numpy") as file:
            header = json.loads((file.metadata() or {}).get(_KEY, "{}"))
            _check_header(path, header, kind)
            names = file.keys()
            arrays = {name: file.get_tensor(name) for name in names}
        if header["checksum"] != _checksum(header["settings"], arrays):
            raise ValueError("the checksum is wrong")
        yield header["settings"], arrays
    except (safetensors.SafetensorError, AttributeError, LookupError, RuntimeError, TypeError, ValueError):
        raise input_error(path, None, f"the {kind} is damaged", _REMEDY) from None
    except OSError as error:
        raise TartibError(f"{path}: {error}; check the path and its permissions") from None


def _check_header(path: Path, header: Mapping[str, Any], kind: str) -> None:
    if header.get("kind") != kind:
        raise input_error(path, None, f"is not Tartib's {kind}", "name a file that --neural made")
    if header["format_version"] != _VERSION:
        raise input_error(path, None, f"has format version {header['format_version']}", "upgrade Tartib")


def _checksum(settings: Mapping[str, Any], arrays: Arrays) -> int:
    checksum = zlib.crc32(json.dumps(settings).encode())
    for name in sorted(arrays):
        array = arrays[name]
        checksum = zlib.crc32(f"{name} {array.dtype} {array.shape}".encode() + array.tobytes(), checksum)
    return checksum
