"""The formats, and how a moses.ini names their files.

A table may have several files. One of them, its key file, tells the format and stands for them all.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from moses_ext.errors import TartibError
from moses_ext.ini import Value


class Format(NamedTuple):
    type: str  # of its feature
    ending: str  # what the path of its key file has beyond the path in a moses.ini


COMPACT = Format("PhraseDictionaryCompact", ".minphr")
PROBING = Format("ProbingPT", "/probing_hash.dat")
ON_DISK = Format("PhraseDictionaryOnDisk", "/Misc.dat")
PREFIX_TREE = Format("PhraseDictionaryBinary", ".binphr.idx")
COMPACT_REORDERING = Format("LexicalReordering", ".minlexr")
PREFIX_TREE_REORDERING = Format("LexicalReordering", ".binlexr.idx")

PHRASE_FORMATS = {each.type: each for each in (COMPACT, PROBING, ON_DISK, PREFIX_TREE)}
_REORDERING_FORMATS = COMPACT_REORDERING, PREFIX_TREE_REORDERING
_FORMATS = *PHRASE_FORMATS.values(), *_REORDERING_FORMATS


def format_of(key_file: Path) -> Format | None:
    """None for any other file."""
    return next((each for each in _FORMATS if f"/{key_file.name}".endswith(each.ending)), None)


def written_path(path: Path) -> str:
    """How a moses.ini names a key file, or any other file."""
    binarized = format_of(path)
    if binarized in (PROBING, ON_DISK):
        return str(path.parent)
    return str(path).removesuffix(binarized.ending) if binarized else str(path)


def find_binarized(written: Value, folder: Path, formats: Iterable[Format] = _FORMATS) -> Path | None:
    """The key file of the table that is `written` in a moses.ini in `folder`, if it has one."""
    for each in formats:
        name = written.part(written.text.removesuffix(each.ending) + each.ending)
        with suppress(TartibError):
            if format_of(found := name.file(folder)):
                return found
    return None


def phrase_table_path(type: str, written: Value, folder: Path) -> Path:
    """The text table or the key file, as the feature's `type` says."""
    if kind := PHRASE_FORMATS.get(type):
        if found := find_binarized(written, folder, [kind]):
            return found
        problem = f"there is no file {written.text.removesuffix(kind.ending)}{kind.ending}"
        raise written.error(problem, "correct the path, or the type of the table")
    with suppress(TartibError):
        if (path := written.file(folder)).is_file():
            return path
    for other in PHRASE_FORMATS.values():
        if find_binarized(written, folder, [other]):
            raise written.error(f"{written.text} is binarised", f"begin the line with {other.type}")
    return written.file(folder)


def reordering_table_path(written: Value, folder: Path) -> Path:
    """As in Moses, a binarised table beside the text one is preferred."""
    return find_binarized(written, folder, _REORDERING_FORMATS) or written.file(folder)
