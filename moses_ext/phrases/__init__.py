"""Phrase training: Moses' lexical, phrase and reordering tables from a word-aligned corpus."""

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.phrases.reordering import ReorderingModel
from moses_ext.phrases.tables import TableOptions, TableSummary, train_tables

__all__ = ["AlignedCorpus", "ReorderingModel", "TableOptions", "TableSummary", "train_tables"]
