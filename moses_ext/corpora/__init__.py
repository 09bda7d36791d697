"""Parallel corpora and word links as other tools save them. `parallel.read_pairs` tells the formats apart."""
