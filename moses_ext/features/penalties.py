"""The features that need no file: Moses' counts of phrases, words and unknown words, and of words jumped."""

from dataclasses import dataclass

from moses_ext.features import _native
from moses_ext.features.feature import Feature


class PhrasePenalty(Feature):
    type = "PhrasePenalty"
    first_weights = (0.2,)
    in_moses = in_moses2 = True

    def native(self, first: int, loaded: None) -> _native.Factory:
        return _native.phrase_penalty(self.name, first)


class WordPenalty(Feature):
    type = "WordPenalty"
    first_weights = (-1,)
    in_moses = in_moses2 = True

    def native(self, first: int, loaded: None) -> _native.Factory:
        return _native.word_penalty(self.name, first)


class UnknownWordPenalty(Feature):
    type = "UnknownWordPenalty"
    first_weights = (1,)
    is_tuned = False
    in_moses = in_moses2 = True

    def native(self, first: int, loaded: None) -> _native.Factory:
        return _native.unknown_word_penalty(self.name, first)


@dataclass(frozen=True, kw_only=True)
class Distortion(Feature):
    type = "Distortion"
    first_weights = (0.3,)
    is_stateful = in_moses = in_moses2 = True

    is_early: bool = False  # as the switch early-distortion-cost says

    def native(self, first: int, loaded: None) -> _native.Factory:
        return (_native.early_distortion if self.is_early else _native.distortion)(self.name, first)
