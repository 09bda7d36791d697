"""The file of a network: a NumPy archive of plain arrays, one of which holds a JSON header."""

import io
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from xopen import xopen

from moses_ext.errors import input_error
from moses_ext.text import StrPath, TextFile
from reorder.network.layers import Floats
from reorder.network.learning import Lstm

_Model = TypeVar("_Model")
_LSTM_ARRAYS = ("input", "bias", "recurrent")


@dataclass
class Archive:
    header: dict[str, Any]
    """What is particular to the kind of model."""
    embeddings: Floats
    lstms: Sequence[Lstm]
    output: tuple[Floats, Floats]
    others: Mapping[str, Any]
    """Arrays that are kept as they are. The weights are rounded to 16 bits."""


@dataclass(frozen=True)
class Format:
    name: str
    version: int
    title: str
    """For messages."""

    def to_bytes(self, archive: Archive) -> bytes:
        header = {"format": self.name, "version": self.version, **archive.header, "lstms": len(archive.lstms)}
        weights = {"embeddings": archive.embeddings, "output": archive.output[0], "bias": archive.output[1]}
        for i, lstm in enumerate(archive.lstms):
            weights |= {f"lstm{i}.{name}": array for name, array in zip(_LSTM_ARRAYS, lstm, strict=True)}
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        arrays |= {**archive.others, **{name: array.astype(np.float16) for name, array in weights.items()}}
        stream = io.BytesIO()
        np.savez_compressed(stream, **arrays)
        return stream.getvalue()

    def load(self, path: StrPath, build: Callable[[Archive], _Model]) -> _Model:
        """Whatever `build` raises counts as damage to the file."""
        TextFile(path).check_exists()
        with xopen(path, "rb", threads=0) as file:
            try:
                arrays = np.lib.npyio.NpzFile(io.BytesIO(file.read()), allow_pickle=False)
                header = json.loads(arrays["header"].tobytes())
                if header["format"] != self.name:
                    raise ValueError
                if header["version"] <= self.version:
                    return build(_unpack(header, arrays))
            except Exception:  # each layer of the format has error classes of its own
                problem = f"not a {self.title}, or damaged or cut short"
                raise input_error(path, None, problem, "copy or train it again") from None
        raise input_error(
            path, None, f"has format version {header['version']}", "use a newer release of Tartib"
        )


def _unpack(header: dict[str, Any], arrays: Any) -> Archive:
    def weights(name: str) -> Floats:
        array: Floats = arrays[name].astype(np.float32)
        if not np.isfinite(array).all():
            raise ValueError
        return array

    lstms = [
        (weights(f"lstm{i}.input"), weights(f"lstm{i}.bias"), weights(f"lstm{i}.recurrent"))
        for i in range(header["lstms"])
    ]
    return Archive(header, weights("embeddings"), lstms, (weights("output"), weights("bias")), arrays)
