"""Reordering models that predict a phrase's orientation from its CCG labels (Mehay and Brew 2012)."""

from reorder.orientation.microtags import collapse_microtags

__all__ = ["collapse_microtags"]
