"""Phrase-based decoding of models in Moses' formats."""

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.translation import Phrase, Translation

__all__ = ["Decoder", "Phrase", "Translation", "read_config"]
