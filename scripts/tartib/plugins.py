"""What a plug-in is written against. docs/extending.md has an example of each kind."""

from moses_ext.plugins.finding import register
from reorder.chart.labeller import SpanLabeller

__all__ = ["SpanLabeller", "register"]
