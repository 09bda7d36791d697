"""Text on its way in and out. Every text file is read by `TextFile` and written by `write_atomically`."""

from moses_ext.text._native import Corpus, protect, restore, split_words
from moses_ext.text.reading import StrPath, TextFile, check_parallel
from moses_ext.text.writing import write_atomically

__all__ = [
    "Corpus",
    "StrPath",
    "TextFile",
    "check_parallel",
    "protect",
    "restore",
    "split_words",
    "write_atomically",
]
