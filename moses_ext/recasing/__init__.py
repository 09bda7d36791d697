"""Restoring the case of lowercased text."""

from moses_ext.recasing.recaser import Recaser, train_recaser

__all__ = ["Recaser", "train_recaser"]
