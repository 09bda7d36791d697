"""Packed charts of equivalent CCG derivations, and the span labels read off them (Mehay and Brew 2012)."""

from reorder.chart._native import Chart

__all__ = ["Chart"]
