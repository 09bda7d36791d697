"""Word alignment in each direction, and symal's heuristics for joining the two."""

from moses_ext.alignment.sampling import align_words
from moses_ext.alignment.symmetrizing import HEURISTICS, check_heuristic, symmetrize

__all__ = ["HEURISTICS", "align_words", "check_heuristic", "symmetrize"]
