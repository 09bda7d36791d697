"""Word lattices, and the expected gains by which minimum Bayes risk decoding chooses a translation."""

from moses_ext.lattice._native import Lattice

__all__ = ["Lattice"]
