"""Decoding paths: which tables make the translation options, and in which steps."""

from collections.abc import Iterator, Sequence

from moses_ext.decoder.settings import Settings
from moses_ext.features.feature import Feature
from moses_ext.features.generation import GenerationTable
from moses_ext.features.interpolated_table import InterpolatedTable
from moses_ext.features.phrase_table import TableFeature
from moses_ext.ini import Value

Step = TableFeature | InterpolatedTable | GenerationTable

Paths = Sequence[Sequence[str]]
"""The names of the tables along each path."""


def read_mapping(lines: Sequence[Value], features: Sequence[Feature]) -> Paths:
    """Lines like `0 T 0` and `0 G 0` have a path, a kind of step, and the number of such a table."""
    kinds = _tables_by_kind(features)
    paths: dict[int, list[str]] = {}
    for line in lines:
        words = line.words()
        if len(words) not in (2, 3) or (kind := words[-2].text) not in kinds:
            raise line.error(f"'{line.text}' is not a decoding step", "write it like '0 T 0'")
        steps = paths.setdefault(words[0].integer() if len(words) == 3 else 0, [])
        if kind == "G" and not (steps and kinds[kind]):
            problem = "a path cannot begin with generation" if kinds[kind] else "there is no generation table"
            raise line.error(problem, "give a T step first, and a Generation under [feature]")
        steps.append(kinds[kind][words[-1].integer(0, len(kinds[kind]) - 1)])
    return list(paths.values()) or [kinds["T"][:1]]


def mapping_lines(paths: Paths, features: Sequence[Feature]) -> Iterator[str]:
    steps = {
        name: f"{kind} {number}"
        for kind, names in _tables_by_kind(features).items()
        for number, name in enumerate(names)
    }
    return (f"{number} {steps[name]}" for number, path in enumerate(paths) for name in path)


def components_of(table: InterpolatedTable, features: Sequence[Feature]) -> list[TableFeature]:
    by_name = {feature.name: feature for feature in features if isinstance(feature, TableFeature)}
    for name in table.components:
        if name not in by_name:
            raise table.line.error(f"there is no phrase table {name}", "name those under [feature]")
        if _shape(by_name[name]) != _shape(table):
            raise table.line.error(f"{name} has other factors or scores", "interpolate tables that are alike")
    return [by_name[name] for name in table.components]


def target_factors(path: Sequence[Step]) -> list[int]:
    """Those that the steps give, in that order."""
    return list(dict.fromkeys(factor for step in path for factor in step.output_factors))


def check_path(path: Sequence[Step], features: Sequence[Feature], settings: Settings) -> None:
    """Each step must have the factors that it reads, and so must each feature at the path's end."""
    for number, step in enumerate(path):
        if isinstance(step, GenerationTable):
            if missing := set(step.input_factors) - set(target_factors(path[:number])):
                raise step.line.error(f"no earlier step gives factor {min(missing)}", "correct [mapping]")
        elif missing := set(step.input_factors) - set(settings.input_factors):
            raise step.line.error(f"the input has no factor {min(missing)}", "add it under [input-factors]")
    given = set(target_factors(path))
    for feature in features:
        if missing := set(feature.target_factors()) - given:
            names = " with ".join(step.name for step in path)
            problem = f"{feature.name} reads factor {min(missing)}, which {names} does not output"
            raise feature.line.error(problem, "correct the factor")
    if missing := set(settings.output_factors) - given:
        raise path[0].line.error(f"there is no output factor {min(missing)}", "correct output-factors")


def _tables_by_kind(features: Sequence[Feature]) -> dict[str, list[str]]:
    return {
        "T": [feature.name for feature in features if isinstance(feature, TableFeature | InterpolatedTable)],
        "G": [feature.name for feature in features if isinstance(feature, GenerationTable)],
    }


def _shape(table: TableFeature | InterpolatedTable) -> object:
    return table.input_factors, table.output_factors, len(table.weights)
