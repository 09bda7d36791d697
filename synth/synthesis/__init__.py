"""Translation by dependency synthesis (Zhang et al. 2014)."""

from synth.synthesis.decoder import target_tree

__all__ = ["target_tree"]
