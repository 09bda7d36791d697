"""Tartib's commands as Python functions."""

from tartib.labelling import ccg_labels
from tartib.parsing import ccg_evaluate, ccg_parse, ccg_train
from tartib.scoring import score

__all__ = ["ccg_evaluate", "ccg_labels", "ccg_parse", "ccg_train", "score"]
