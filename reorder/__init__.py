"""Combinatory Categorial Grammar, and the reordering models built on its span labels."""
