"""Dependency trees: reading and writing them, reshaping them, and a tagger and parser that make them."""

from synth.dependency._native import Tree
from synth.dependency.conllu import conllu_text, read_conllu
from synth.dependency.evaluation import Evaluation
from synth.dependency.parser import DependencyParser
from synth.dependency.training import TrainingReport

__all__ = ["DependencyParser", "Evaluation", "TrainingReport", "Tree", "conllu_text", "read_conllu"]
