"""Opens a table by way of its index, which is kept in the folder `cache`."""

from moses_ext.cache import folder_of, load_compiled
from moses_ext.tables import _native
from moses_ext.text import StrPath, TextFile


def load_phrase_table(
    file: TextFile, cache: StrPath | None, scores: int, factors: int, delimiter: str
) -> _native.PhraseIndex:
    shape = scores, factors, delimiter
    return load_compiled(
        file,
        cache,
        settings=("phrases", _native.PHRASE_TABLE_VERSION, shape),
        write=lambda text, stream: _native.compile_phrase_table(text, *shape, folder_of(stream), stream),
        read=lambda path, trusted: _native.PhraseIndex(path, scores, trusted),
    )


def load_reordering_table(
    file: TextFile, cache: StrPath | None, scores: int, has_target: bool
) -> _native.ReorderingIndex:
    shape = scores, has_target
    return load_compiled(
        file,
        cache,
        settings=("reordering", _native.REORDERING_TABLE_VERSION, shape),
        write=lambda text, stream: _native.compile_reordering_table(text, *shape, folder_of(stream), stream),
        read=lambda path, trusted: _native.ReorderingIndex(path, scores, trusted),
    )
