"""Word ordering: four systems that turn a bag of words into a sentence."""

from synth.ordering.bags import Unit
from synth.ordering.system import Ordering

__all__ = ["Ordering", "Unit"]
