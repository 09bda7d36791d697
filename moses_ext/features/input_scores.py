"""The scores on the arcs of a lattice or a confusion network."""

from dataclasses import dataclass

from moses_ext.features.feature import Feature
from moses_ext.features.line import FeatureLine


@dataclass(frozen=True, kw_only=True)
class InputScores(Feature):
    type = "InputFeature"
    first_weights = (0.1,)
    takes_lattices = in_moses = True

    counts_words: bool = False  # in a last score, of -1 for each arc that has one

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        size = line.take("num-features", "1").integer(0, 1000)
        counts_words = line.take("real-word-count", "0").boolean()
        if line.take("num-input-features", str(size)).integer() + counts_words != size:
            raise line.line.error(
                "its scores do not add up",
                "make num-features the sum of num-input-features and real-word-count",
            )
        return cls(counts_words=counts_words, **line.common(size))

    @property
    def probabilities(self) -> int:
        """How many each arc has."""
        return len(self.weights) - self.counts_words

    def arguments(self) -> dict[str, object]:
        return {
            "num-features": len(self.weights),
            "num-input-features": self.probabilities,
            "real-word-count": self.counts_words,
        }

    def native(self, first: int, loaded: None) -> None:
        """Its values come with each option."""
