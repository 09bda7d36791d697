"""Tartib's commands as Python functions."""

from tartib.scoring import score

__all__ = ["score"]
