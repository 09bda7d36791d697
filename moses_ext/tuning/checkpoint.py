"""The finished iterations of a tuning run, from which it goes on after an interruption."""

import json
import logging
import zlib
from array import array
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from moses_ext.errors import TartibError, input_error
from moses_ext.text import TextFile, write_atomically
from moses_ext.text.records import read_record
from moses_ext.tuning.nbest import CandidateTable
from moses_ext.tuning.pool import Weights

_log = logging.getLogger(__name__)
_FORMAT_VERSION = 2


@dataclass(frozen=True, kw_only=True)
class Iteration:
    """One decoding of the tuning set."""

    weights: Weights
    bleu: float
    length: float
    """The ratio of output words to reference words."""
    expected_bleu: float | None
    """What the weights scored on the earlier n-best lists. None in the first iteration."""
    candidates: int
    """The size of the pool afterwards."""


@dataclass(frozen=True)
class _Index:
    key: str
    iterations: list[Iteration]
    checksum: int


def _checksum(iterations: Sequence[Iteration]) -> int:
    return zlib.crc32(json.dumps(list(map(asdict, iterations))).encode())


class Checkpoint:
    """Files in `folder`. `key` stands for all that decides the run; those of another run are overwritten."""

    def __init__(self, folder: Path, key: str) -> None:
        self._folder = folder
        self._index = folder / "iterations.json"
        self._key = f"{_FORMAT_VERSION}:{key}"

    def iterations(self) -> list[Iteration]:
        if not self._index.exists():
            return []
        saved = read_record(TextFile(self._index), _Index, self._remedy())
        if saved.key == self._key:
            if saved.checksum != _checksum(saved.iterations):
                raise input_error(self._index, None, "damaged", self._remedy())
            return saved.iterations
        _log.info("Starting afresh: the unfinished run had other inputs or settings")
        self._index.unlink()
        return []

    def save(self, iterations: Sequence[Iteration]) -> None:
        """The lists of each must have been recorded."""
        with write_atomically(self._index) as stream:
            stream.write(
                json.dumps(asdict(_Index(self._key, list(iterations), _checksum(iterations)))).encode()
            )

    def record(self, number: int, tables: Iterable[CandidateTable]) -> Iterator[CandidateTable]:
        """Passes the n-best lists of an iteration on, and keeps them, as a line of JSON each."""
        with write_atomically(self._nbest(number)) as stream:
            for table in tables:
                fields = [
                    table.sizes,
                    table.texts,
                    b64encode(table.dense).decode(),
                    list(table.sparse.items()),
                ]
                stream.write(json.dumps(fields).encode() + b"\n")
                yield table

    def replay(self, number: int) -> Iterator[CandidateTable]:
        try:
            for sizes, texts, dense, sparse in map(json.loads, TextFile(self._nbest(number)).lines()):
                table = CandidateTable(sizes, texts, array("f", b64decode(dense)), dict(sparse))
                if len(table.dense) != len(texts) * sum(sizes.values()):
                    raise ValueError
                yield table
        except (TartibError, ValueError, TypeError, AttributeError, RecursionError):
            raise input_error(self._nbest(number), None, "missing or damaged", self._remedy()) from None

    def _nbest(self, number: int) -> Path:
        return self._folder / f"nbest.{number}.gz"

    def _remedy(self) -> str:
        return f"delete {self._folder} to start afresh"
