"""A small Transformer for little data: the network, its training, and scoring and translating with it."""
