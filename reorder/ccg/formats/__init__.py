"""Derivations as other parsers write them, presented to native code as AUTO."""

from reorder.ccg.formats.conversion import as_auto, holds_derivations

__all__ = ["as_auto", "holds_derivations"]
