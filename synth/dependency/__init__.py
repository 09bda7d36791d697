"""Dependency trees: reading and writing them, reshaping them, and a tagger and parser that make them."""

from synth.dependency._native import Tree, projectivize, with_function_heads
from synth.dependency.conllu import conllu_text, read_conllu
from synth.dependency.evaluation import Evaluation, evaluate_parser
from synth.dependency.matching import read_trees_of
from synth.dependency.parser import DependencyParser
from synth.dependency.training import TrainingReport, train_parser

__all__ = [
    "DependencyParser",
    "Evaluation",
    "TrainingReport",
    "Tree",
    "conllu_text",
    "evaluate_parser",
    "projectivize",
    "read_conllu",
    "read_trees_of",
    "train_parser",
    "with_function_heads",
]
