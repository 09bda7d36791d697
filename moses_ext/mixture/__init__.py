"""Linear interpolation of language models and of phrase tables."""
