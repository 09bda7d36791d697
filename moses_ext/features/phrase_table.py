"""A phrase table: it gives the translation options, and its scores are a feature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from moses_ext.binarized.formats import PHRASE_FORMATS, format_of, phrase_table_path
from moses_ext.errors import input_error
from moses_ext.features import _native
from moses_ext.features.feature import UPDATES_KEY, Feature, FileFeature, IndexWriter, Loader, Placed
from moses_ext.features.line import FeatureLine
from moses_ext.tables._native import PhraseTable, UpdatedPhraseTable
from moses_ext.tables.loading import load_phrase_table, write_phrase_index

DEFAULT_LIMIT = 20


@dataclass(frozen=True, kw_only=True)
class TableFeature(FileFeature):
    type = "PhraseDictionaryMemory"
    other_types = tuple(PHRASE_FORMATS)
    first_weights = (0.2,) * 4
    has_sparse = is_repeatable = is_indexed = takes_lattices = in_moses = in_moses2 = True

    input_factors: tuple[int, ...] = (0,)
    output_factors: tuple[int, ...] = (0,)
    table_limit: int = DEFAULT_LIMIT

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        if line.type != cls.type:
            for key in ("load", "max-span-default", "max-span-labelled"):  # for Moses' memory, and its charts
                line.optional(key)
        return cls(
            path=phrase_table_path(line.type, line.take("path"), line.folder),
            other_files=line.files(UPDATES_KEY),
            input_factors=line.factors("input-factor"),
            output_factors=line.factors("output-factor"),
            table_limit=line.take("table-limit", str(DEFAULT_LIMIT)).integer(),
            **line.common(line.take("num-features").integer(1, 1000)),
        )

    @property
    def written_type(self) -> str:
        binarized = format_of(self.path)
        return binarized.type if binarized else self.type

    def arguments(self) -> dict[str, object]:
        return {
            "input-factor": self.input_factors,
            "output-factor": self.output_factors,
            "table-limit": None if self.table_limit == DEFAULT_LIMIT else self.table_limit,
        }

    def _shape(self, loader: Loader) -> tuple[int, int, str]:
        return len(self.weights), len(self.output_factors), loader.factor_delimiter

    def index_writer(self, loader: Loader, quantize: bool) -> IndexWriter:
        return lambda text, stream: write_phrase_index(text, stream, *self._shape(loader), quantize)

    def load(self, loader: Loader) -> PhraseTable:
        shape = self._shape(loader)
        updates = self.open_updates(loader)
        if updates and len(self.weights) < len(self.first_weights):
            raise self.line.error(
                "only a table with the four standard scores can have updates", "remove them"
            )
        if format_of(self.path):
            from moses_ext.binarized.loading import open_phrase_table

            if loader.factor_delimiter != "|" and len(self.input_factors + self.output_factors) > 2:
                problem = "a binarised table must have | between factors"
                raise input_error(self.path, None, problem, "give the text table")
            return open_phrase_table(self.path, *shape[:2], self.table_limit, loader.encoding)
        table = load_phrase_table(loader.open(self.path), loader.cache_for(self.path), *shape)
        return UpdatedPhraseTable(table, load_phrase_table(updates, None, *shape)) if updates else table

    @classmethod
    def natives(cls, features: Sequence[Placed[Self]]) -> Iterator[_native.Factory]:
        """Each option knows its table."""
        yield _native.table_scores(cls.type, features[0].first)
