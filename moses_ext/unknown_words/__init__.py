"""Guesses at the words that a phrase table lacks: other spellings or forms, parts, and transliterations."""
