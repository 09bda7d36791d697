"""A phrase table whose probabilities are weighted means of those in other tables (Sennrich et al. 2013)."""

from dataclasses import dataclass

from moses_ext.features.feature import Feature
from moses_ext.features.line import FeatureLine
from moses_ext.features.phrase_table import DEFAULT_LIMIT


@dataclass(frozen=True, kw_only=True)
class InterpolatedTable(Feature):
    type = "PhraseDictionaryMultiModel"
    is_repeatable = takes_lattices = in_moses = True

    components: tuple[str, ...]  # the names of the tables
    lambdas: tuple[float, ...]  # one for each component, or such a row for each score
    input_factors: tuple[int, ...] = (0,)
    output_factors: tuple[int, ...] = (0,)
    table_limit: int = DEFAULT_LIMIT

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        if (mode := line.take("mode")).text != "interpolate":
            raise mode.error(f"mode={mode.text} is not supported", "give mode=interpolate")
        size, written = line.take("num-features").integer(1, 1000), line.take("lambda")
        components = tuple(item.text for item in line.take("components").items())
        lambdas = tuple(item.number(0) for item in written.items())
        if not components or len(lambdas) not in (len(components), size * len(components)):
            raise written.error(
                f"{len(lambdas)} lambdas for {len(components)} components",
                "give one for each component, or that many for each score",
            )
        table = cls(
            components=components,
            lambdas=lambdas,
            input_factors=line.factors("input-factor"),
            output_factors=line.factors("output-factor"),
            table_limit=line.take("table-limit", str(DEFAULT_LIMIT)).integer(),
            **line.common(size),
        )
        if not all(map(any, table._rows())):
            raise written.error("the lambdas of a score are all 0", "give some component a share")
        return table

    def arguments(self) -> dict[str, object]:
        return {
            "num-features": len(self.weights),
            "input-factor": self.input_factors,
            "output-factor": self.output_factors,
            "table-limit": self.table_limit,
            "mode": "interpolate",
            "components": self.components,
            "lambda": self.lambdas,
        }

    def shares(self) -> list[list[float]]:
        """For each score, those of the components, which sum to 1."""
        return [[value / sum(row) for value in row] for row in self._rows()]

    def native(self, first: int, loaded: None) -> None:
        """Its scores come with each option."""

    def _rows(self) -> list[tuple[float, ...]]:
        width = len(self.components)
        rows = [self.lambdas[start : start + width] for start in range(0, len(self.lambdas), width)]
        return rows * (len(self.weights) // len(rows))
