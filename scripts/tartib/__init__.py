"""Tartib's commands as Python functions."""

from tartib.labelling import ccg_labels
from tartib.scoring import score

__all__ = ["ccg_labels", "score"]
