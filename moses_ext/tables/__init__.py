"""Phrase and reordering tables as the decoder reads them: as lines of text, and through an index."""
