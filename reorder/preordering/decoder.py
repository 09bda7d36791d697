"""The phrase-based decoder, with the pre-ordering feature."""

from moses_ext.decoder._native import Precedence
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.features import FileFeature
from moses_ext.decoder.source import Preorderer
from reorder.preordering._native import WINDOW
from reorder.preordering.model import Model


class PreorderingDecoder(Decoder):
    def _load_preorderer(self) -> Preorderer:
        (path,) = (f.path for f in self.config.of_type(FileFeature) if f.type == "Preordering")
        model = Model.load(path)
        return lambda words: Precedence(model.swaps(words), WINDOW)
