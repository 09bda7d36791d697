"""Takes the escapes of `protect` out of a model for stock Moses, which does not know them.

A word is written as it was typed. Only one that Moses would read as syntax gets Moses' own escapes.
"""

import heapq
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from moses_ext.binarized.formats import format_of
from moses_ext.decoder.config import Config
from moses_ext.features.feature import Feature
from moses_ext.features.language_model import NgramFeature
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.operation_sequence import OperationSequence
from moses_ext.features.phrase_table import TableFeature
from moses_ext.lm.model import is_kenlm_binary
from moses_ext.lm.spelling import MARKS
from moses_ext.text import TextFile, escape, restore
from moses_ext.text.writing import write_lines

_log = logging.getLogger(__name__)

_ESCAPE = "&#x"  # how each of ours begins
_WORD = re.compile(r"[^ \t]+")
_FACTOR = re.compile(r"[^ \t|]+")


def respell_for_stock(config: Config, folder: Path) -> Config:
    """Writes the files that must change into `folder`, and returns the new configuration."""
    spelling = _Spelling()

    def move(feature: Feature, key: str, path: Path) -> Path:
        if format_of(path):  # Moses made it
            return path
        if is_kenlm_binary(path):
            if spelling.escaped:
                _log.warning("%s is binary, so keeps its own spellings; train with its ARPA file", path)
            return path
        file = config.loader().open(path)
        signs = [_ESCAPE, *(spelling.escaped if isinstance(feature, NgramFeature) else ())]
        pattern = re.compile("|".join(map(re.escape, signs)).encode())
        if not any(map(pattern.search, file.blocks())):
            return path
        if key == "path" and isinstance(feature, TableFeature | ReorderingFeature):
            lines: Iterable[str] = _table_lines(file, spelling.in_table)
        else:
            respell = spelling.operation if isinstance(feature, OperationSequence) else spelling.word
            lines = (_WORD.sub(lambda match: respell(match[0]), line) for line in file.lines())
        name = path.name if path.parent == folder else f"{feature.name}.{key.replace('/', '-')}.{path.name}"
        return write_lines(folder / name, lines)

    # The phrase tables come first, for they show which words are escaped.
    in_turn = sorted(config.features, key=lambda feature: not isinstance(feature, TableFeature))
    moved = {feature.name: feature.moved(partial(move, feature)) for feature in in_turn}
    if spelling.escaped:
        typed, stock = min(spelling.escaped.items())
        _log.warning(
            "Moses would read words such as %s as syntax, so its input and output have them as %s",
            typed,
            stock,
        )
    return replace(config, features=[moved[feature.name] for feature in config.features])


class _Spelling:
    def __init__(self) -> None:
        self.escaped: dict[str, str] = {}
        """Moses' spellings of those words of the tables that need one, by the words as typed."""
        self._in_names: re.Pattern[str] | None = None

    def in_table(self, line: str) -> str:
        return _FACTOR.sub(self._factor, line) if _ESCAPE in line else line

    def word(self, word: str) -> str:
        """It may be a user's, and so as typed. A language model's marks are no words."""
        if _ESCAPE in word:
            return _for_moses(restore(word))
        return word if word in MARKS else self.escaped.get(word, word)

    def operation(self, name: str) -> str:
        """One like `_TRANS_a^_^b_TO_c`. The tables must have been read."""
        if name in MARKS or not self.escaped:
            return restore(name)
        if not self._in_names:
            words = "|".join(map(re.escape, sorted(self.escaped, key=len, reverse=True)))
            self._in_names = re.compile(rf"(?<=[_^])(?:{words})(?![^_^])")
        return self._in_names.sub(lambda match: self.escaped[match[0]], restore(name))

    def _factor(self, match: re.Match[str]) -> str:
        if _ESCAPE not in match[0]:
            return match[0]
        stock = _for_moses(typed := restore(match[0]))
        if stock != typed:
            self.escaped[typed] = stock
        return stock


def _for_moses(word: str) -> str:
    """Moses reads `[x]` as a nonterminal, and `|` as the start of a factor."""
    is_syntax = word in MARKS or word.startswith("[") or "|" in word
    return (escape(word) if is_syntax else word).replace("\r", "&#13;")


def _table_lines(file: TextFile, respell: Callable[[str], str]) -> Iterator[str]:
    """A sorted table stays so, as Moses' binarisers need."""

    def source(line: str) -> str:
        return line[: line.find("|||") + 3]

    moved = sorted((respell(line) for line in file.lines() if _ESCAPE in source(line)), key=source)
    others = (respell(line) for line in file.lines() if _ESCAPE not in source(line))
    return heapq.merge(others, moved, key=source)
