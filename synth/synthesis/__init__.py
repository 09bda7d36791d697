"""Translation by dependency synthesis (Zhang et al. 2014)."""

from synth.synthesis.decoder import SynthesisDecoder, target_tree

__all__ = ["SynthesisDecoder", "target_tree"]
