"""Sparse reordering (Cherry 2013): tuning learns which orientations the common words like.

As in Moses, it is asked for by the `sparse-` arguments of a LexicalReordering, whose orientations it uses.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple, Self

from moses_ext.features._native import Factory, ReorderingModel
from moses_ext.features.feature import Feature, Loader, Placed
from moses_ext.features.hooks import Trainable, TrainingData
from moses_ext.features.lexical_reordering import ReorderingFeature
from moses_ext.features.line import FeatureLine
from moses_ext.features.sparse_reordering import _native
from moses_ext.features.word_lists import read_words, write_commonest
from moses_ext.ini import Value
from moses_ext.tables._native import ReorderingTable
from moses_ext.text import TextFile

_TEMPLATES = ("sparse-phrase", "sparse-stack", "sparse-between")
_WEIGHTS = "sparse-weights"
_LIST = re.compile(r"sparse-(words|clusters)-(source|target)-([^-]+)")
_COMMONEST = 80  # as in the paper


class _Loaded(NamedTuple):
    table: ReorderingTable
    templates: _native.Templates


@dataclass(frozen=True, kw_only=True)
class SparseReordering(Trainable, ReorderingFeature):
    option = "sparse"
    has_sparse = True
    takes_lattices = False

    templates: tuple[str, ...]

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        templates = tuple(key for key in _TEMPLATES if line.optional(key))  # Moses ignores their values
        files = line.files(_WEIGHTS, *filter(_LIST.fullmatch, line.left()))
        if not templates and not files:
            return ReorderingFeature.read(line)
        return cls(templates=templates, other_files=files, **cls.read_fields(line))

    def arguments(self) -> dict[str, object]:
        return super().arguments() | dict.fromkeys(self.templates, 1)

    def for_stock(self, moses2: bool) -> Feature:
        return ReorderingFeature(**_table_fields(self)) if moses2 else self

    def load(self, loader: Loader) -> _Loaded:
        labels: dict[str, dict[str, list[str]]] = {"source": defaultdict(list), "target": defaultdict(list)}
        fixed_weights = None
        for key, path in self.other_files:
            if match := _LIST.fullmatch(key):
                kind, side, name = match.groups()
                for word, label in _read_labels(loader.open(path), kind).items():
                    labels[side][word].append(f"{name}-{label}")
            else:
                fixed_weights = {name.text: value.number() for name, value in _pairs(loader.open(path))}
        phrase, stack, between = (key in self.templates for key in _TEMPLATES)
        templates = _native.Templates(
            self.reference,
            self.model.columns,
            phrase=phrase and self.model.backward,
            stack=stack and self.model.forward,
            between=between and self.model.backward,
            source=labels["source"],
            target=labels["target"],
            fixed_weights=fixed_weights,
        )
        return _Loaded(self.load_table(loader), templates)

    def native_model(self, first: int, loaded: _Loaded) -> ReorderingModel:
        return super().native_model(first, loaded.table)

    @classmethod
    def natives(cls, features: Sequence[Placed[Self]]) -> Iterator[Factory]:
        """The dense scores are left to ReorderingFeature, which serves all the tables."""
        for feature, first, loaded in features:
            yield _native.sparse_reordering(feature.name, first, loaded.templates)

    @classmethod
    def train(cls, data: TrainingData, folder: Path) -> None:
        write_commonest(data.source, _COMMONEST, folder / _word_list("source"))
        write_commonest(data.target, _COMMONEST, folder / _word_list("target"))

    @classmethod
    def add_to(cls, features: Sequence[Feature]) -> list[Feature]:
        """It joins the last table of the words themselves, which the model must have."""
        tables = [f for f in features if isinstance(f, ReorderingFeature) and not f.output_factor]
        files = tuple((f"sparse-words-{side}-top", _word_list(side)) for side in ("source", "target"))
        joined = cls(**_table_fields(tables[-1]), templates=_TEMPLATES, other_files=files)
        return [joined if feature is tables[-1] else feature for feature in features]


def _table_fields(feature: ReorderingFeature) -> dict[str, Any]:
    names = (field.name for field in fields(ReorderingFeature) if field.name != "other_files")
    return {name: getattr(feature, name) for name in names}


def _word_list(side: str) -> Path:
    return Path(f"sparse-reordering.{side}.txt")


def _read_labels(file: TextFile, kind: str) -> dict[str, str]:
    """What stands for each word in the names of scores."""
    if kind == "words":
        return {word: word for word in read_words(file)}
    return {word.text: f"cluster_{cluster.text}" for word, cluster in _pairs(file)}


def _pairs(file: TextFile) -> Iterator[tuple[Value, Value]]:
    """The first two words of each line."""
    for number, text in enumerate(file.lines(), 1):
        words = Value(text, file.name, number).words()
        if len(words) == 1:
            raise words[0].error(
                f"'{text}' has one field", "give a word and its cluster, or a name and weight"
            )
        if words:
            yield words[0], words[1]
