"""Guesses at the words that a phrase table lacks: other spellings, known parts, and transliterations."""
