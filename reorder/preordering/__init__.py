"""Soft pre-ordering: a network reads the source, and says which of its words change places."""
