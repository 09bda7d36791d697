"""Opens a binarised table, given its key file."""

import codecs
from contextlib import suppress
from pathlib import Path

from moses_ext.binarized import _native
from moses_ext.binarized.formats import COMPACT, COMPACT_REORDERING, ON_DISK, PROBING, format_of
from moses_ext.errors import input_error
from moses_ext.tables._native import PhraseTable, ReorderingTable


def open_phrase_table(
    path: Path, scores: int, factors: int, limit: int, encoding: str = "utf-8"
) -> PhraseTable:
    is_latin1 = _is_latin1(encoding, path)
    table = _phrase_table(path, _native.Shape(scores, factors, is_latin1), limit)
    return _native.with_latin1_keys(table) if is_latin1 else table


def open_reordering_table(
    path: Path, scores: int, has_target: bool, encoding: str = "utf-8"
) -> ReorderingTable:
    table = _reordering_table(path, scores, has_target)
    return _native.with_latin1_keys(table) if _is_latin1(encoding, path) else table


def _is_latin1(encoding: str, path: Path) -> bool:
    with suppress(LookupError):
        if (name := codecs.lookup(encoding).name) in ("utf-8", "iso8859-1"):
            return name != "utf-8"
    problem = f"a binarised table cannot be read as {encoding}"
    raise input_error(path, None, problem, "give the text table, or binarise it in UTF-8")


def _phrase_table(path: Path, shape: _native.Shape, limit: int) -> PhraseTable:
    kind = format_of(path)
    if kind == COMPACT:
        return _native.open_compact(str(path), shape)
    if kind == PROBING:
        return _native.open_probing(str(path.parent), shape)
    if kind == ON_DISK:
        return _native.open_on_disk(str(path.parent), shape, limit)
    return _native.open_prefix_tree(str(path.with_suffix("")), shape)


def _reordering_table(path: Path, scores: int, has_target: bool) -> ReorderingTable:
    if format_of(path) == COMPACT_REORDERING:
        return _native.open_compact_reordering(str(path), scores, has_target)
    return _native.open_prefix_tree_reordering(str(path.with_suffix("")), scores, has_target)
