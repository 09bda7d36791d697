"""Weights as Moses writes them: `LM0= 0.5` for a feature, and `TM0_key= 0.1` for one of its sparse scores."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from moses_ext.features.feature import Feature
from moses_ext.ini import Value
from moses_ext.text import StrPath, TextFile

_log = logging.getLogger(__name__)


def apply_weights(
    features: Sequence[Feature], lines: Iterable[Value]
) -> tuple[list[Feature], dict[str, float]]:
    """The features with their new weights, and the sparse weights. An `x` leaves a dense weight as it is."""
    named = {feature.name: feature for feature in features}
    sparse_prefixes = _sparse_prefixes(features)
    sparse = {}
    for line in lines:
        for name, values in _entries(line):
            if name not in named and not name.startswith(sparse_prefixes):
                raise line.error(f"there is no feature {name}", f"give weights for {', '.join(named)}")
            expected = len(named[name].weights) if name in named else 1
            if len(values) != expected:
                raise line.error(f"{name} has {len(values)} weight(s)", f"give {expected}")
            if name in named:
                pairs = zip(named[name].weights, values, strict=True)
                weights = tuple(old if value.text == "x" else value.number() for old, value in pairs)
                named[name] = replace(named[name], weights=weights)
            else:
                sparse[name] = values[0].number()
    return list(named.values()), sparse


def named_in(lines: Iterable[Value]) -> set[str]:
    return {name for line in lines for name, _ in _entries(line)}


def _entries(line: Value) -> list[tuple[str, list[Value]]]:
    entries: list[tuple[str, list[Value]]] = []
    for word in line.words():
        if word.text.endswith("="):
            entries.append((word.text[:-1], []))
        elif entries:
            entries[-1][1].append(word)
        else:
            raise line.error(f"'{line.text}' is not a line of weights", "write it like 'LM0= 0.5'")
    return entries


def read_weight_file(path: StrPath, features: Sequence[Feature]) -> list[Value]:
    """Lines of `name value`, as lines of [weight]. As in Moses, it may have weights that no feature uses."""
    file, names, prefixes = TextFile(path), {feature.name for feature in features}, _sparse_prefixes(features)
    lines, unused = [], []
    for number, text in enumerate(file.lines(), 1):
        line = Value(text, file.name, number)
        if (words := [word.text for word in line.words()]) and not words[0].startswith("#"):
            name = words[0].removesuffix("=")
            if name in names or name.startswith(prefixes) or len(words) != 2:
                lines.append(line.part(" ".join([f"{name}=", *words[1:]])))
            else:
                unused.append(name)
    if unused:
        _log.warning("%s has %d weight(s) of no feature here, such as %s", file.name, len(unused), unused[0])
    return lines


def _sparse_prefixes(features: Sequence[Feature]) -> tuple[str, ...]:
    return tuple(f"{feature.name}_" for feature in features if feature.has_sparse)
