"""Opens a binarised table, given its key file."""

from pathlib import Path

from moses_ext.binarized import _native
from moses_ext.binarized.formats import COMPACT, COMPACT_REORDERING, ON_DISK, PROBING, format_of
from moses_ext.tables._native import PhraseTable, ReorderingTable


def open_phrase_table(path: Path, scores: int, factors: int, limit: int) -> PhraseTable:
    kind, shape = format_of(path), _native.Shape(scores, factors)
    if kind == COMPACT:
        return _native.open_compact(str(path), shape)
    if kind == PROBING:
        return _native.open_probing(str(path.parent), shape)
    if kind == ON_DISK:
        return _native.open_on_disk(str(path.parent), shape, limit)
    return _native.open_prefix_tree(str(path.with_suffix("")), shape)


def open_reordering_table(path: Path, scores: int, has_target: bool) -> ReorderingTable:
    if format_of(path) == COMPACT_REORDERING:
        return _native.open_compact_reordering(str(path), scores, has_target)
    return _native.open_prefix_tree_reordering(str(path.with_suffix("")), scores, has_target)
