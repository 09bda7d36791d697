"""Combinatory Categorial Grammar as CCGbank has it: categories, rules and derivations."""

from reorder.ccg._native import Category, Derivation, Rule, change_type, combine
from reorder.ccg.auto import read_auto, write_auto

__all__ = ["Category", "Derivation", "Rule", "change_type", "combine", "read_auto", "write_auto"]
