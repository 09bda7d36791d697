"""What the word-ordering systems have in common: their result, their options, and their model folder."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar, get_args

from moses_ext.errors import TartibError
from moses_ext.lattice import Lattice
from moses_ext.lm._native import Model
from moses_ext.lm.model import load_native
from moses_ext.text import StrPath, TextFile
from moses_ext.text.records import read_record
from synth.ordering.bags import Bag, Unit

if TYPE_CHECKING:
    from reorder.ccg import Derivation
    from synth.dependency import Tree

FORMAT_VERSION = 1
REMEDY = "copy the model again, or train it again"

_Record = TypeVar("_Record")
_MOST_MODELS = 2  # of a treebank and of text

Algorithm = Literal["exact", "pruned-expansion", "pruned-parsing"]
RESCORING = ("stupid-backoff", "dependency", "mbr")


@dataclass(frozen=True)
class Ordering:
    """A sentence made of all the units of a bag. `str()` gives its text."""

    words: tuple[str, ...]
    """As they were written in the bag."""
    score: float
    tree: "Tree | None" = None
    """From the transition system."""
    derivation: "Derivation | None" = None
    """From the CCG system. It has several fragments where edges were joined without a rule."""
    lattice: Lattice | None = field(default=None, repr=False, compare=False)
    """From the n-gram and phrase systems: all the orders that were kept."""

    @property
    def text(self) -> str:
        return " ".join(self.words)

    def __str__(self) -> str:
        return self.text


def words_of(units: Sequence[Unit]) -> tuple[str, ...]:
    return tuple(word for unit in units for word in unit.words)


@dataclass(frozen=True, kw_only=True)
class Search:
    """None leaves an option at the system's default, and a limit of 0 is none. Bad values are refused."""

    beam: int | None = None
    steps: int | None = None
    seconds: float | None = None
    join: Literal["beam", "greedy"] | None = None
    algorithm: Algorithm | None = None
    width: float | None = None
    shortest_rule: int | None = None
    split: int | None = None
    rescore: Sequence[str] | None = None
    fuse: StrPath | None = None

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if isinstance(value, int | float) and not 0 <= value <= 10**6:
                raise TartibError(f"{_flag(name)} cannot be {value}; give a number from 0 to a million")
        if self.algorithm not in (None, *get_args(Algorithm)):
            raise TartibError(
                f"there is no algorithm '{self.algorithm}'; give {_either(get_args(Algorithm))}"
            )
        if self.join not in (None, "beam", "greedy"):
            raise TartibError(f"there is no join '{self.join}'; give beam or greedy")
        if isinstance(self.rescore, str):
            object.__setattr__(self, "rescore", [] if self.rescore == "none" else self.rescore.split(","))
        for name in set(self.rescore or ()) - set(RESCORING):
            raise TartibError(f"there is no rescoring '{name}'; list any of {_either(RESCORING)}, or none")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def updated(self, changes: "Search") -> "Search":
        return replace(self, **changes.given())


@dataclass(frozen=True)
class Settings:
    """What the configuration of every system holds."""

    system: str
    language_models: list[str]

    def __post_init__(self) -> None:
        if len(self.language_models) > _MOST_MODELS or "\0" in "".join(self.language_models):
            raise ValueError


@dataclass(frozen=True)
class Folder:
    """A trained model."""

    config: Path
    cache: Path | None

    def settings(self, kind: type[_Record]) -> _Record:
        return read_json(TextFile(self.config), kind)

    def file(self, name: str) -> TextFile:
        file = TextFile(self.config.parent / Path(name).name)
        file.check_exists()
        return file

    def language_model(self, name: str) -> Model:
        return load_native(self.file(name), self.cache)

    def language_models(self, settings: Settings) -> list[Model]:
        return list(map(self.language_model, settings.language_models))


def read_json(file: TextFile, kind: type[_Record]) -> _Record:
    """One of a model's files, each of which has a format version."""
    return read_record(file, kind, REMEDY, FORMAT_VERSION)


def json_text(fields: Mapping[str, Any]) -> str:
    return json.dumps({"format_version": FORMAT_VERSION, **fields}, ensure_ascii=False) + "\n"


class System(ABC):
    """Any number of threads may order at once."""

    name: str
    defaults: ClassVar[Search]
    """It refuses the options that are None here."""
    constraints: tuple[str, ...] = ()
    """The fields of a Unit that it obeys."""
    sharpness: ClassVar[float] = 0.5
    """Times a score, this is a log posterior but for a constant."""

    def __init__(self, search: Search) -> None:
        for name in search.given().keys() - self.defaults.given().keys():
            raise TartibError(f"the {self.name} system has no {_flag(name)}; leave it out")
        self.search = self.defaults.updated(search)

    def order(self, bag: Bag, count: int = 1) -> list[Ordering]:
        """Up to `count` different sentences, best first, and at least one."""
        return self._order(bag, count) if bag.units else [Ordering((), 0)]

    @abstractmethod
    def _order(self, bag: Bag, count: int) -> list[Ordering]: ...


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _either(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} or {names[-1]}"
