"""The [feature] and [weight] sections of a moses.ini."""

import logging
import math
import os
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from moses_ext.decoder.ini import Value
from moses_ext.errors import TartibError
from moses_ext.phrases.reordering import ReorderingModel

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Feature:
    """A feature that needs no file, and what all others have too."""

    type: str
    name: str
    line: Value
    weights: tuple[float, ...]
    tuneable: tuple[bool, ...]  # for each weight

    @property
    def stateful(self) -> bool:
        return self.type in ("Distortion", "KENLM", "LexicalReordering")


@dataclass(frozen=True, kw_only=True)
class FileFeature(Feature):
    path: Path


@dataclass(frozen=True, kw_only=True)
class TableFeature(FileFeature):
    input_factors: tuple[int, ...]
    output_factors: tuple[int, ...]
    table_limit: int


@dataclass(frozen=True, kw_only=True)
class LanguageModelFeature(FileFeature):
    factor: int
    counts_unknown: bool


@dataclass(frozen=True, kw_only=True)
class ReorderingFeature(FileFeature):
    model: ReorderingModel
    input_factor: int
    output_factor: int | None
    default_scores: tuple[float, ...]  # natural logarithms


def _split(line: Value) -> tuple[str, dict[str, Value]]:
    first, *words = line.words() or [line]
    values = {}
    for word in words:
        key, equals, text = word.text.partition("=")
        if not equals:
            raise line.error(f"'{word.text}' is not key=value", "remove it, or the space before it")
        if key in values:
            raise line.error(f"{key} is given twice", "remove one")
        values[key] = word.part(text)
    return first.text, values


class _FeatureLine:
    """A type and its `key=value` words, which are taken one by one so that none can go unnoticed."""

    def __init__(self, line: Value, folder: Path) -> None:
        self.line = line
        self.folder = folder
        self.type, self._values = _split(line)

    def overwrite(self, line: Value) -> None:
        self._values |= _split(line)[1]

    def name(self, default: str) -> str:
        return self._values["name"].text if "name" in self._values else default

    def optional(self, key: str) -> Value | None:
        return self._values.pop(key, None)

    def take(self, key: str, default: str | None = None) -> Value:
        if value := self.optional(key):
            return value
        if default is None:
            raise self.line.error(f"{self.type} has no {key}", f"add {key}=...")
        return self.line.part(default)

    def path(self) -> Path:
        written = self.take("path")
        try:
            return written.file(self.folder)
        except TartibError:
            if any(
                os.path.lexists(self.folder / (written.text + end)) for end in (".minlexr", ".binlexr.idx")
            ):
                raise written.error(
                    "a binary reordering table is not supported", "give the text table"
                ) from None
            raise

    def common(self, size: int, name: str) -> dict[str, Any]:
        """The fields of `Feature`. Call this last."""
        if self.take("num-features", str(size)).integer() != size:
            raise self.line.error(f"this {self.type} has {size} score(s)", f"set num-features={size}")
        tuneable = self.take("tuneable", str(self.type != "UnknownWordPenalty")).boolean()
        components = self.take("tuneable-components", ",".join("1" * size)).items() if size else []
        if len(components) != size:
            raise self.line.error("tuneable-components has the wrong length", f"give {size} values")
        self.optional("name")
        self.optional("filterable")  # for Moses' filtering script
        if self._values:
            raise self.line.error(f"{next(iter(self._values))} of {self.type} is not supported", "remove it")
        flags = tuple(component.boolean() and tuneable for component in components)
        return {
            "type": self.type,
            "name": name,
            "line": self.line,
            "weights": (1.0,) * size,
            "tuneable": flags,
        }


def _simple(line: _FeatureLine, name: str) -> Feature:
    return Feature(**line.common(1, name))


def _with_file(size: int) -> Callable[[_FeatureLine, str], Feature]:
    return lambda line, name: FileFeature(path=line.path(), **line.common(size, name))


def _table(line: _FeatureLine, name: str) -> Feature:
    return TableFeature(
        path=line.path(),
        input_factors=tuple(item.factor() for item in line.take("input-factor", "0").items()),
        output_factors=tuple(item.factor() for item in line.take("output-factor", "0").items()),
        table_limit=line.take("table-limit", "20").integer(),
        **line.common(line.take("num-features").integer(1, 1000), name),
    )


def _language_model(line: _FeatureLine, name: str) -> Feature:
    for key in ("order", "lazyken", "load"):  # the file gives the order, and is always mapped
        line.optional(key)
    counts_unknown = line.take("oov-feature", "0").boolean()
    return LanguageModelFeature(
        path=line.path(),
        factor=line.take("factor", "0").factor(),
        counts_unknown=counts_unknown,
        **line.common(1 + counts_unknown, name),
    )


def _reordering(line: _FeatureLine, name: str) -> Feature:
    def first_factor(value: Value) -> int:
        first, *others = value.items()
        if others:
            _log.warning(
                "%s", value.error("as in Moses, only the first factor of a list is read", "give one")
            )
        return first.factor()

    written = line.take("type")
    try:
        model = ReorderingModel.parse(written.text)
    except TartibError as error:
        raise written.error(*str(error).split("; ", 1)) from None
    output_factor = (
        line.take("output-factor") if model.conditioning == "fe" else line.optional("output-factor")
    )
    defaults = value.items() if (value := line.optional("default-scores")) else []
    if len(defaults) not in (0, model.score_count):
        raise written.error("default-scores has the wrong length", f"give {model.score_count} probabilities")
    return ReorderingFeature(
        path=line.path(),
        model=model,
        input_factor=first_factor(line.take("input-factor")),
        output_factor=first_factor(output_factor) if output_factor else None,
        default_scores=tuple(math.log(item.number(1e-38)) for item in defaults),
        **line.common(model.score_count, name),
    )


# Only the dependency-synthesis decoder has these.
SYNTHESIS_READERS: dict[str, Callable[[_FeatureLine, str], Feature]] = {
    "DependencySynthesis": _with_file(1),
    "SourceParser": _with_file(0),
    "TargetSyntax": _simple,
    "SurfacePatterns": _simple,
    "BilingualSyntax": _simple,
    "SourceContext": _simple,
    "SourceOrder": _simple,
    "DroppedWords": _simple,
    "InsertedWords": _simple,
}
# The phrase-based decoder has these, and Moses' does not.
OWN_READERS = {"Spelling": _with_file(5), "Transliteration": _with_file(3), "Preordering": _with_file(4)}
_READERS = (
    SYNTHESIS_READERS
    | OWN_READERS
    | {
        "PhraseDictionaryMemory": _table,
        "KENLM": _language_model,
        "LexicalReordering": _reordering,
        "Distortion": _simple,
        "WordPenalty": _simple,
        "PhrasePenalty": _simple,
        "UnknownWordPenalty": _simple,
    }
)


_TEXT_TABLE = "use PhraseDictionaryMemory on the text table, which Tartib indexes itself"
_REMEDIES = dict.fromkeys(
    ["PhraseDictionaryBinary", "PhraseDictionaryCompact", "PhraseDictionaryOnDisk", "ProbingPT"], _TEXT_TABLE
)
_REMEDIES |= dict.fromkeys(["SRILM", "IRSTLM"], "use KENLM on the ARPA file")
_REMEDIES["Generation"] = "put all factors in one phrase table"


def read_features(lines: Iterable[Value], folder: Path, overwrites: Iterable[Value]) -> list[Feature]:
    """The features, each with weights of 1, in the order of n-best lists: the stateful ones first.

    `overwrites` are like `LM0 path=other`.
    """
    features: list[Feature] = []
    unnamed: Counter[str] = Counter()
    changes = [(_split(change)[0], change) for change in overwrites]
    for value in lines:
        line = _FeatureLine(value, folder)
        if line.type not in _READERS:
            remedy = _REMEDIES.get(line.type, "remove it and tune again, or decode with Moses")
            raise value.error(f"the feature {line.type} is not supported", remedy)
        name = line.name(f"{line.type}{unnamed[line.type]}")
        if "/" in name:  # exported files are named after their features
            raise value.error(f"a feature cannot be named {name}", "give it a name= without /")
        unnamed[line.type] += not line.name("")
        for changed, change in changes:
            if changed == name:
                line.overwrite(change)
        feature = _READERS[line.type](line, name)
        for earlier in features:
            if earlier.name == feature.name:
                raise value.error(f"two features are named {feature.name}", "give one another name=")
            if earlier.type == feature.type and type(feature) in (Feature, FileFeature):
                raise value.error(f"there are two {feature.type} features", "remove one")
        features.append(feature)
    for changed, change in changes:
        if all(feature.name != changed for feature in features):
            raise change.error(f"there is no feature {changed}", "name one of those in the configuration")
    return sorted(features, key=lambda feature: not feature.stateful)
