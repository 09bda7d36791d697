"""The operation sequence model (Durrani et al. 2011, 2013), as Moses has it.

A sentence pair is rewritten as the operations that generate it: translating a group of linked words, leaving
a gap, jumping back to one. An n-gram model of those sees words and their order together, across the edges
of phrases.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from moses_ext.features._native import Factory
from moses_ext.features.feature import Feature
from moses_ext.features.hooks import Trainable, TrainingData
from moses_ext.features.language_model import NgramFeature
from moses_ext.features.line import FeatureLine
from moses_ext.features.operation_sequence import _native
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.lm._native import Model
from moses_ext.text import Corpus, TextFile, write_atomically

_FILE = Path("operation-lm.arpa.gz")
_ORDER = 5


@dataclass(frozen=True, kw_only=True)
class OperationSequence(Trainable, NgramFeature):
    """Its scores are the log10 probability, and then four counts: the distances to the first gap, the gaps
    left, the gaps that were open, and the source words that have no link."""

    type = "OpSequenceModel"
    option = "osm"
    first_weights = (0.08, -0.02, 0.02, -0.001, 0.03)  # those of train-model.perl
    is_repeatable = is_stateful = in_moses = in_moses2 = True

    input_factor: int = 0
    output_factor: int = 0

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        line.optional("load")  # the file is always mapped
        has_counts = line.take("support-features", "yes").boolean()
        return cls(
            path=line.path(),
            input_factor=line.take("input-factor", "0").factor(),
            output_factor=line.take("output-factor", "0").factor(),
            **line.common(len(cls.first_weights) if has_counts else 1),
        )

    @property
    def has_counts(self) -> bool:
        return len(self.weights) > 1

    def arguments(self) -> dict[str, object]:
        return {
            "input-factor": self.input_factor,
            "output-factor": self.output_factor,
            "support-features": "yes" if self.has_counts else "no",
        }

    def source_factors(self) -> tuple[int, ...]:
        return (self.input_factor,)

    def target_factors(self) -> tuple[int, ...]:
        return (self.output_factor,)

    def native(self, first: int, loaded: Model) -> Factory:
        factors = self.input_factor, self.output_factor
        return _native.operation_sequence(self.name, first, loaded, *factors, self.has_counts)

    @classmethod
    def train(cls, data: TrainingData, folder: Path) -> None:
        text = data.scratch / "operations"
        with write_atomically(text) as stream:
            _native.write_operations(data.corpus, stream)
        operations = Corpus(TextFile(text), str(data.scratch))
        text.unlink()
        estimate_lm(operations, folder / _FILE, order=_ORDER, memory=data.memory, threads=data.threads)

    @classmethod
    def add_to(cls, features: Sequence[Feature]) -> list[Feature]:
        return [*features, cls.new(path=_FILE)]
