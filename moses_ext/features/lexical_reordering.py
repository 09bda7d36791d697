"""Lexicalised reordering: a table of the probabilities of each phrase pair's orientations."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from moses_ext.binarized.formats import format_of, reordering_table_path
from moses_ext.errors import TartibError
from moses_ext.features import _native
from moses_ext.features.feature import UPDATES_KEY, Feature, FileFeature, IndexWriter, Loader, Placed
from moses_ext.features.line import FeatureLine
from moses_ext.ini import Value
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.tables._native import ReorderingTable, UpdatedReorderingTable
from moses_ext.tables.loading import load_reordering_table, write_reordering_index

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class ReorderingFeature(FileFeature):
    type = "LexicalReordering"
    is_repeatable = is_stateful = is_indexed = takes_lattices = in_moses = in_moses2 = True

    model: ReorderingModel
    input_factor: int
    output_factor: int | None
    default_scores: tuple[float, ...] = ()  # natural logarithms

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        return cls(other_files=line.files(UPDATES_KEY), **cls.read_fields(line))

    @staticmethod
    def read_fields(line: FeatureLine) -> dict[str, Any]:
        written = line.take("type")
        try:
            model = ReorderingModel.parse(written.text)
        except TartibError as error:
            raise written.error(*str(error).split("; ", 1)) from None
        take_factor = line.take if model.conditioning == "fe" else line.optional
        output_factor = take_factor("output-factor")
        defaults = value.items() if (value := line.optional("default-scores")) else []
        if len(defaults) not in (0, model.score_count):
            remedy = f"give {model.score_count} probabilities"
            raise written.error("default-scores has the wrong length", remedy)
        return {
            "path": reordering_table_path(line.take("path"), line.folder),
            "model": model,
            "input_factor": _first_factor(line.take("input-factor")),
            "output_factor": _first_factor(output_factor) if output_factor else None,
            "default_scores": tuple(math.log(item.number(1e-38)) for item in defaults),
            **line.common(model.score_count),
        }

    def arguments(self) -> dict[str, object]:
        return {
            "type": f"{self.model.name}-allff",
            "input-factor": self.input_factor,
            "output-factor": self.output_factor,
            "default-scores": tuple(f"{math.exp(score):g}" for score in self.default_scores) or None,
        }

    def target_factors(self) -> tuple[int, ...]:
        return () if self.output_factor is None else (self.output_factor,)

    @property
    def reference(self) -> _native.Reference:
        return _native.Reference.BLOCK if self.model.kind == "hier" else _native.Reference.PHRASE

    def load(self, loader: Loader) -> Any:
        return self.load_table(loader)

    @property
    def _shape(self) -> tuple[int, bool]:
        return len(self.weights), self.output_factor is not None

    def index_writer(self, loader: Loader, quantize: bool) -> IndexWriter:
        return lambda text, stream: write_reordering_index(text, stream, *self._shape, quantize)

    def load_table(self, loader: Loader) -> ReorderingTable:
        shape = self._shape
        updates = self.open_updates(loader)
        if format_of(self.path):
            from moses_ext.binarized.loading import open_reordering_table

            return open_reordering_table(self.path, *shape, loader.encoding)
        table = load_reordering_table(loader.open(self.path), loader.cache_for(self.path), *shape)
        return (
            UpdatedReorderingTable(table, load_reordering_table(updates, None, *shape)) if updates else table
        )

    def native_model(self, first: int, loaded: Any) -> _native.ReorderingModel:
        model = self.model
        first_forward = model.score_count // 2 if model.backward else 0
        backward = list(model.columns) if model.backward else None
        forward = [first_forward + column for column in model.columns] if model.forward else None
        return _native.ReorderingModel(
            loaded,
            first,
            self.input_factor,
            self.output_factor,
            self.reference,
            columns=[backward, forward],
            default_scores=self.default_scores,
        )

    @classmethod
    def natives(cls, features: Sequence[Placed[Self]]) -> Iterator[_native.Factory]:
        models = [feature.native_model(first, loaded) for feature, first, loaded in features]
        yield _native.lexical_reordering(cls.type, features[0].first, models)


def _first_factor(value: Value) -> int:
    first, *others = value.items()
    if others:
        _log.warning("%s", value.error("as in Moses, only the first factor of a list is read", "give one"))
    return first.factor()
