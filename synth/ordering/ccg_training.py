"""Learns the grammar and the weights of the CCG system."""

from collections.abc import Iterable, Sequence
from random import Random

from moses_ext.resources import thread_count
from moses_ext.text import split_words
from moses_ext.text.writing import write_lines
from reorder.ccg import Derivation
from synth.dependency import Tree
from synth.ordering import _native, ccg
from synth.ordering.folds import Training
from synth.ordering.learning import GRAMMAR, Fold
from synth.ordering.material import Material
from synth.ordering.system import json_text
from synth.ordering.treebanks import read_any


def lm_weights(scaled: bool) -> tuple[float, float, float]:
    """Without scaling, they are the paper's."""
    return (0.5, 0.25, 0.25) if scaled else (0.04, 0.16, 0.8)


def train_ccg(training: Training) -> dict[str, int]:
    material, scaled = training.material, "scaling" not in training.recipe.without
    read = [tree for file in material.treebanks for tree in read_any(file)]
    gold = [tree for tree in read if isinstance(tree, Derivation)]
    gold += _derive(material, (tree.words for tree in read if isinstance(tree, Tree)))
    parsed = _derive(material, map(split_words, material.lines_to_parse()))
    grammar = ccg.Grammar.induce(gold + parsed)
    write_lines(training.folder / GRAMMAR, [json_text(grammar.fields())])
    update, threads = _native.Update[training.recipe.update.upper()], thread_count(material.threads)

    def learn_from(trainer: _native.Trainer, fold: Fold[Derivation], _: Random) -> int:
        model = grammar.model(fold.language_models, lm_weights(scaled), scaled)
        return model.learn(trainer, list(map(grammar.example, fold.trees)), update, threads)

    return training.learn(gold, parsed, learn_from)


def _derive(material: Material, sentences: Iterable[Sequence[str]]) -> list[Derivation]:
    """The derivations of those that the parser spans with one tree."""
    from reorder.parser import Parser

    parses = Parser(material.parser, threads=thread_count(material.threads)).parse(sentences)
    return [parse.derivation for parse in parses if parse.spanning and parse.derivation.is_tree]
