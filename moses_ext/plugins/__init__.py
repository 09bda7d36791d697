"""Researchers' own models, written in Python: how they are found, and how they are called."""
