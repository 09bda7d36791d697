"""What the rest of Tartib knows of a type of feature: how its line is read and written, and how it loads.

A feature takes part in the search through its native half (see native/features/feature.hpp). The classes in
`hooks` let it work in Python too.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from moses_ext.binarized.formats import format_of
from moses_ext.errors import input_error
from moses_ext.features._native import Factory
from moses_ext.features.line import FeatureLine
from moses_ext.ini import Value
from moses_ext.text import StrPath, TextFile

CacheFor = Callable[[Path], StrPath | None]
"""The folder that keeps the binary form of a file, if any does."""

Move = Callable[[str, Path], Path]
"""The new place of a file, from the argument that names it and its old place."""

IndexWriter = Callable[[TextFile, IO[bytes]], None]

UPDATES_KEY = "updates"
"""The argument that names a small table or language model of the text that was added after training."""


class Loader(NamedTuple):
    """How the files of one model are read."""

    encoding: str
    factor_delimiter: str
    cache_for: CacheFor

    def open(self, path: Path) -> TextFile:
        if format_of(path):
            problem = "this table is binarised, and its lines cannot be listed"
            raise input_error(path, None, problem, "give a moses.ini that names the text table")
        return TextFile(path, self.encoding, option="-model-encoding")


@dataclass(frozen=True, kw_only=True)
class Feature:
    """One line of [feature], with its weights."""

    type: ClassVar[str]  # the first word of the line
    other_types: ClassVar[tuple[str, ...]] = ()  # first words that are read in the same way
    first_weights: ClassVar[tuple[float, ...]] = (0,)  # those that tuning sets out from; one for each score
    has_sparse: ClassVar[bool] = False  # whether it also gives scores named `name_key`
    is_tuned: ClassVar[bool] = True  # unless its line says otherwise
    is_repeatable: ClassVar[bool] = False  # whether a model can have several
    is_stateful: ClassVar[bool] = False  # in Moses, whose n-best lists have those features first
    takes_lattices: ClassVar[bool] = False  # whether it can do without the words around a phrase pair
    in_moses: ClassVar[bool] = False
    in_moses2: ClassVar[bool] = False

    name: str
    weights: tuple[float, ...]
    tuneable: tuple[bool, ...]  # for each weight
    tunes_sparse: bool
    line: Value
    other_files: tuple[tuple[str, Path], ...] = ()  # each after the argument that names it

    @classmethod
    def new(cls, name: str | None = None, weights: Sequence[float] | None = None, **fields: Any) -> Self:
        """One that was not read from a line."""
        weights = rounded(cls.first_weights if weights is None else weights)
        return cls(
            name=name or f"{cls.type}0",
            weights=weights,
            tuneable=(cls.is_tuned,) * len(weights),
            tunes_sparse=cls.is_tuned,
            line=Value(cls.type, "moses.ini"),
            **fields,
        )

    @classmethod
    def read(cls, line: FeatureLine) -> "Feature":
        return cls(**line.common(len(cls.first_weights)))

    @property
    def shown(self) -> str:
        """What messages call it."""
        return self.type

    @property
    def written_type(self) -> str:
        return self.type

    def arguments(self) -> dict[str, object]:
        """Those that `read` takes, apart from the files and what every feature has."""
        return {}

    def files(self) -> dict[str, Path]:
        """By the argument that names each."""
        return dict(self.other_files)

    def moved(self, move: Move) -> Self:
        return replace(self, other_files=tuple((key, move(key, path)) for key, path in self.other_files))

    def source_factors(self) -> tuple[int, ...]:
        """Those that the input must have for it."""
        return ()

    def target_factors(self) -> tuple[int, ...]:
        """Those that it reads, which every phrase table must therefore give."""
        return ()

    def for_stock(self, moses2: bool) -> "Feature | None":
        """As much of it as the unpatched `moses` or `moses2` runs."""
        if not (self.in_moses2 if moses2 else self.in_moses):
            return None
        kept = tuple(each for each in self.other_files if each[0] != UPDATES_KEY)
        return self if kept == self.other_files else replace(self, other_files=kept)

    def load(self, loader: Loader) -> Any:
        """What it needs of its files. That serves all threads and all weights."""
        return None

    def native(self, first: int, loaded: Any) -> Factory | None:
        """Its half in the phrase-based search, where `first` is the place of its first weight."""
        raise self.line.error(f"the phrase-based decoder has no feature {self.type}", "remove it")

    @classmethod
    def natives(cls, features: "Sequence[Placed[Self]]") -> Iterator[Factory]:
        """For all of a model's features of this type. Override it if one half can serve them all."""
        for feature, first, loaded in features:
            if factory := feature.native(first, loaded):
                yield factory


_Feature = TypeVar("_Feature", bound=Feature, covariant=True)


class Placed(NamedTuple, Generic[_Feature]):
    feature: _Feature
    first: int  # the place of its first weight among all the weights
    loaded: Any


@dataclass(frozen=True, kw_only=True)
class FileFeature(Feature):
    """One whose model is the file `path`."""

    is_indexed: ClassVar[bool] = False  # whether loading makes a binary form of it, which can take long

    path: Path

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        return cls(path=line.path(), **line.common(len(cls.first_weights)))

    def index_writer(self, loader: Loader, quantize: bool) -> IndexWriter | None:
        """What writes a binary form that `load` takes in place of the text at `path`, if it takes one."""
        return None

    def open_updates(self, loader: Loader) -> TextFile | None:
        if not (path := dict(self.other_files).get(UPDATES_KEY)):
            return None
        if format_of(self.path):
            raise self.line.error("a binarised table cannot have updates", "give the text table")
        return loader.open(path)

    def files(self) -> dict[str, Path]:
        return {"path": self.path, **super().files()}

    def moved(self, move: Move) -> Self:
        return replace(super().moved(move), path=move("path", self.path))


def rounded(weights: Iterable[float]) -> tuple[float, ...]:
    """To the six digits that a new moses.ini shows."""
    return tuple(float(f"{weight:g}") for weight in weights)


def sparse_weights_of(features: Sequence[Feature], weights: Mapping[str, float]) -> dict[str, float]:
    prefixes = tuple(f"{feature.name}_" for feature in features if feature.has_sparse)
    return {name: weight for name, weight in weights.items() if name.startswith(prefixes)}
