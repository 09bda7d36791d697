"""Tartib's commands as Python functions."""
