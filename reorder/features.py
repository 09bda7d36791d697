"""The types of feature that this package adds to the decoder's.

The label models need none: each is a LexicalReordering that reads a factor of the target.
"""

from array import array
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from moses_ext.features._native import Factory
from moses_ext.features.feature import FileFeature, Loader
from moses_ext.features.hooks import Annotator, SourceSentence

if TYPE_CHECKING:
    from reorder.preordering.model import Model


class Preordering(Annotator, FileFeature):
    """Its modules are imported only for a model that has it, since they need numpy."""

    type = "Preordering"
    first_weights = (0.7, 0, 0.9, 0.2)

    def load(self, loader: Loader) -> "Model":
        from reorder.preordering.model import Model

        return Model.load(self.path)

    def annotate(self, loaded: "Model", sentences: Sequence[SourceSentence]) -> Iterable["array[float]"]:
        return (array("f", loaded.swaps(sentence.words)) for sentence in sentences)

    def native(self, first: int, loaded: "Model") -> Factory:
        from reorder.preordering._native import preordering

        return preordering(self.name, first)


FEATURES = (Preordering,)
