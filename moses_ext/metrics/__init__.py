"""Translation quality against references: BLEU, chrF, TER, METEOR and the length ratio."""

from moses_ext.metrics.scorer import Scorer, Scores

__all__ = ["Scorer", "Scores"]
