"""The features that need no file: Moses' counts of phrases, words and unknown words, and of words jumped."""

from dataclasses import dataclass

from moses_ext.features import _native
from moses_ext.features.feature import Feature


class PhrasePenalty(Feature):
    type = "PhrasePenalty"
    first_weights = (0.2,)
    takes_lattices = in_moses = in_moses2 = True

    def native(self, first: int, loaded: None) -> _native.Factory:
        return _native.phrase_penalty(self.name, first)


class WordPenalty(Feature):
    type = "WordPenalty"
    first_weights = (-1,)
    takes_lattices = in_moses = in_moses2 = True

    def native(self, first: int, loaded: None) -> _native.Factory:
        return _native.word_penalty(self.name, first)


class UnknownWordPenalty(Feature):
    type = "UnknownWordPenalty"
    first_weights = (1,)
    is_tuned = False
    takes_lattices = in_moses = in_moses2 = True

    def native(self, first: int, loaded: None) -> _native.Factory:
        return _native.unknown_word_penalty(self.name, first)


@dataclass(frozen=True, kw_only=True)
class Distortion(Feature):
    type = "Distortion"
    first_weights = (0.3,)
    is_stateful = takes_lattices = in_moses = in_moses2 = True

    # These two follow from the switches.
    is_early: bool = False
    is_in_lattice: bool = False

    def native(self, first: int, loaded: None) -> _native.Factory:
        if self.is_in_lattice:
            return _native.lattice_distortion(self.name, first)
        return (_native.early_distortion if self.is_early else _native.distortion)(self.name, first)
