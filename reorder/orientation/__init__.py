"""Reordering models that predict a phrase's orientation from its CCG labels (Mehay and Brew 2012)."""

from reorder.orientation.microtags import collapse_microtags
from reorder.orientation.statistics import LabelStatistics, PhraseStatistics
from reorder.orientation.tables import LABEL_MODELS, LabelOptions, LabelSummary, train_label_tables

__all__ = [
    "LABEL_MODELS",
    "LabelOptions",
    "LabelStatistics",
    "LabelSummary",
    "PhraseStatistics",
    "collapse_microtags",
    "train_label_tables",
]
