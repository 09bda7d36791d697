"""Text on its way in and out. Every text file is read by `TextFile` and written by `write_atomically`."""

from moses_ext.text._native import Corpus, protect, restore, split_words
from moses_ext.text.english import tokenize_english
from moses_ext.text.escaping import escape, unescape
from moses_ext.text.reading import StrPath, TextFile, check_parallel
from moses_ext.text.writing import write_atomically

__all__ = [
    "Corpus",
    "StrPath",
    "TextFile",
    "check_parallel",
    "escape",
    "protect",
    "restore",
    "split_words",
    "tokenize_english",
    "unescape",
    "write_atomically",
]
