"""Linear interpolation of language models."""

from moses_ext.mixture.interpolation import MixtureSummary, interpolate_lms

__all__ = ["MixtureSummary", "interpolate_lms"]
