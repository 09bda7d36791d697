"""Writes the index of a table, and opens a table by way of one that is kept in the folder `cache`."""

from typing import IO

from moses_ext.cache import folder_of, load_compiled
from moses_ext.tables import _native
from moses_ext.text import StrPath, TextFile


def write_phrase_index(
    file: TextFile, stream: IO[bytes], scores: int, factors: int, delimiter: str, quantize: bool = False
) -> None:
    _native.compile_phrase_table(file, scores, factors, delimiter, quantize, folder_of(stream), stream)


def write_reordering_index(
    file: TextFile, stream: IO[bytes], scores: int, has_target: bool, quantize: bool = False
) -> None:
    _native.compile_reordering_table(file, scores, has_target, quantize, folder_of(stream), stream)


def load_phrase_table(
    file: TextFile, cache: StrPath | None, scores: int, factors: int, delimiter: str
) -> _native.PhraseIndex:
    shape = scores, factors, delimiter
    return load_compiled(
        file,
        cache,
        settings=("phrases", _native.PHRASE_TABLE_VERSION, shape),
        write=lambda text, stream: write_phrase_index(text, stream, *shape),
        read=lambda path, trusted: _native.PhraseIndex(path, scores, factors, trusted),
    )


def load_reordering_table(
    file: TextFile, cache: StrPath | None, scores: int, has_target: bool
) -> _native.ReorderingIndex:
    shape = scores, has_target
    return load_compiled(
        file,
        cache,
        settings=("reordering", _native.REORDERING_TABLE_VERSION, shape),
        write=lambda text, stream: write_reordering_index(text, stream, *shape),
        read=lambda path, trusted: _native.ReorderingIndex(path, *shape, trusted),
    )
