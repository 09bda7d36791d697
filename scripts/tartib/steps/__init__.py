"""The steps of training. Each takes inputs and makes files."""
