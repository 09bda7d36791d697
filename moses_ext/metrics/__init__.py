"""Translation quality against references: BLEU, chrF, TER, METEOR and the length ratio, with significance."""

from moses_ext.metrics.comparison import Comparison, Estimate
from moses_ext.metrics.scorer import Scorer, Scores

__all__ = ["Comparison", "Estimate", "Scorer", "Scores"]
