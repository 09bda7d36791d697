"""Packed charts of equivalent CCG derivations, and the span labels read off them (Mehay and Brew 2012)."""

from reorder.chart._native import Chart
from reorder.chart.listing import LabelCounts, write_labels
from reorder.chart.span_labels import SpanLabels

__all__ = ["Chart", "LabelCounts", "SpanLabels", "write_labels"]
