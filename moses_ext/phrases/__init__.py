"""Phrase training: Moses' lexical, phrase and reordering tables from a word-aligned corpus."""
