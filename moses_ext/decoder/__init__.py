"""Phrase-based decoding of models in Moses' formats."""

from moses_ext.decoder.translation import Phrase, Translation

__all__ = ["Phrase", "Translation"]
