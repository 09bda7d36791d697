"""A neural joint model (Devlin et al. 2014), with the further tasks of Setiawan et al. (2015).

It predicts each target word from the three before it, and from the source words around the one that it
translates. From the same context it predicts which source word is translated next.
"""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from moses_ext.extras import needing
from moses_ext.features._native import Factory
from moses_ext.features.feature import Feature, FileFeature, Loader
from moses_ext.features.hooks import Annotator, SourceSentence
from moses_ext.features.line import FeatureLine
from moses_ext.features.neural_joint import _native

if TYPE_CHECKING:
    from moses_ext.features.neural_joint.model import Model


@dataclass(frozen=True, kw_only=True)
class NeuralJoint(Annotator, FileFeature):
    """Its scores are the log probabilities of the words, of the jumps and of the fertilities, and the number
    of words that are too rare for the network."""

    type = "NeuralJointModel"
    first_weights = (0.4, 0.2, 0.2, -0.5)
    is_stateful = is_repeatable = True

    label_factor: int = 0  # of the target, or 0 for none

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        label_factor = line.take("label-factor", "0").factor()
        return cls(path=line.path(), label_factor=label_factor, **line.common(len(cls.first_weights)))

    def arguments(self) -> dict[str, object]:
        return {"label-factor": self.label_factor}

    def source_factors(self) -> tuple[int, ...]:
        return (0,)

    def target_factors(self) -> tuple[int, ...]:
        return (0, self.label_factor)

    def load(self, loader: Loader) -> "Model":
        with needing("neural", f"{self.path}: a neural joint model"):
            from moses_ext.features.neural_joint.model import Model
        return Model.load(self.path)

    def annotate(self, loaded: "Model", sentences: Sequence[SourceSentence]) -> Iterable["array[float]"]:
        return (array("f", loaded.source_rows(sentence.words).tobytes()) for sentence in sentences)

    def native(self, first: int, loaded: "Model") -> Factory:
        return _native.neural_joint(self.name, first, loaded.target_half, self.label_factor)
