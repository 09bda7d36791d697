"""Scoring with back-off n-gram language models."""

from moses_ext.lm.model import LanguageModel

__all__ = ["LanguageModel"]
