"""Translation quality against references: BLEU, chrF, TER, METEOR and the length ratio, with significance."""

from moses_ext.metrics.comparison import Comparison, Estimate, compare_systems
from moses_ext.metrics.scorer import Scorer, Scores
from moses_ext.metrics.tables import format_comparison

__all__ = ["Comparison", "Estimate", "Scorer", "Scores", "compare_systems", "format_comparison"]
