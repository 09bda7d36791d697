"""A generation table: it gives a target word more factors from those that it has (Koehn and Hoang 2007)."""

from collections.abc import Iterator
from dataclasses import dataclass

from moses_ext.errors import input_error
from moses_ext.features.feature import Feature, FileFeature, Loader
from moses_ext.features.line import FeatureLine
from moses_ext.tables._native import PhraseTable
from moses_ext.tables.loading import load_phrase_table
from moses_ext.text import TextFile


@dataclass(frozen=True, kw_only=True)
class GenerationTable(FileFeature):
    type = "Generation"
    first_weights = (0.3, 0)
    is_repeatable = is_indexed = takes_lattices = in_moses = True

    input_factors: tuple[int, ...]  # of the target
    output_factors: tuple[int, ...]

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        return cls(
            path=line.path(),
            input_factors=line.factors("input-factor"),
            output_factors=line.factors("output-factor"),
            **line.common(line.take("num-features").integer(0, 1000)),
        )

    def arguments(self) -> dict[str, object]:
        return {"input-factor": self.input_factors, "output-factor": self.output_factors}

    def load(self, loader: Loader) -> PhraseTable:
        file, scores = _AsPhraseTable(loader.open(self.path), len(self.weights)), len(self.weights)
        return load_phrase_table(file, loader.cache_for(self.path), scores, len(self.output_factors), "|")

    def native(self, first: int, loaded: PhraseTable) -> None:
        """Its scores come with each option, as a phrase table's do."""


class _AsPhraseTable(TextFile):
    """Lines like `houses house|NNS 0.9 0.4`, as those of a table whose phrases have one word."""

    def __init__(self, file: TextFile, scores: int) -> None:
        vars(self).update(vars(file))
        self._file, self._scores = file, scores

    def blocks(self) -> Iterator[bytes]:
        before = 0
        for block in self._file.blocks():
            lines = block[:-1].split(b"\n")
            yield b"".join(self._converted(line, number) for number, line in enumerate(lines, before + 1))
            before += len(lines)

    def _converted(self, line: bytes, number: int) -> bytes:
        """As in Moses, scores beyond those of the configuration are ignored."""
        if not (fields := line.split()):
            return b"\n"
        if len(fields) < 2 + self._scores or b"|||" in line:
            problem = f"this is not a word, its new factors and {self._scores} score(s)"
            raise input_error(self.name, number, problem, "check num-features, and that the table is whole")
        return b"%s ||| %s ||| %s\n" % (fields[0], fields[1], b" ".join(fields[2 : 2 + self._scores]))
