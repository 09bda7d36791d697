"""Learns the grammar and the weights of the CCG system."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import Any

from moses_ext.resources import thread_count
from moses_ext.text import split_words
from moses_ext.text.writing import write_lines
from reorder.ccg import Derivation
from synth.dependency import DependencyParser, Tree
from synth.ordering import _native
from synth.ordering.ccg_grammar import Grammar
from synth.ordering.folds import Training
from synth.ordering.learning import GRAMMAR, WEIGHTS, Fold
from synth.ordering.material import Material, Recipe
from synth.ordering.system import json_text
from synth.ordering.treebanks import read_any

_SCALED_LM_WEIGHTS, _PAPERS_LM_WEIGHTS = (1.5, 0.75, 0.75), (0.04, 0.16, 0.8)
_NO_TAG = "XX"  # as in a parser's own derivations


def train_ccg(training: Training) -> dict[str, Any]:
    """Its report has the `lm_weights` to order with."""
    material, recipe = training.material, training.recipe
    read = [tree for file in material.treebanks for tree in read_any(file)]
    gold = [tree for tree in read if isinstance(tree, Derivation)]
    gold += _derive(material, (tree.words for tree in read if isinstance(tree, Tree)))
    parsed = _derive(material, map(split_words, material.lines_to_parse()))
    grammar = Grammar.induce(gold + parsed, _tagged_words(read, gold + parsed, material))
    write_lines(training.folder / GRAMMAR, [json_text(grammar.fields())])

    # Section 4 of the paper: what the syntax model sees of the n-grams while it learns.
    lm_weights = _first_lm_weights(recipe)
    in_learning = {"precomputed": lm_weights, "test-time": (0, 0, 0), "free": None}[recipe.interpolation]
    update = _native.Update[recipe.update.upper()]

    def learn_from(trainer: _native.Trainer, fold: Fold[Derivation], random: Random) -> int:
        model = grammar.model(fold.language_models, in_learning, recipe.has("scaling"))
        examples = [grammar.example(tree, with_nps=random.random() < 0.5) for tree in fold.trees]
        return model.learn(trainer, examples, update, recipe.has("wrong-edges"))

    counts = training.learn(gold, parsed, learn_from)
    if in_learning is None:
        lm_weights = _native.Weights.load(str(training.folder / WEIGHTS)).learned_lm_weights()
    return {**counts, "lm_weights": lm_weights}


def _first_lm_weights(recipe: Recipe) -> Sequence[float]:
    return recipe.lm_weights or (_SCALED_LM_WEIGHTS if recipe.has("scaling") else _PAPERS_LM_WEIGHTS)


def _derive(material: Material, sentences: Iterable[Sequence[str]]) -> list[Derivation]:
    """The derivations of those that the parser spans with one tree."""
    from reorder.parser import Parser

    parses = Parser(material.parser, threads=thread_count(material.threads)).parse(sentences)
    return [parse.derivation for parse in parses if parse.spanning and parse.derivation.is_tree]


def _tagged_words(
    read: Sequence[Tree | Derivation], derivations: Sequence[Derivation], material: Material
) -> Iterator[tuple[str, str]]:
    """Parts of speech from the treebanks, or else from the English tagger. Failing both, categories serve."""
    lines = [(tree.words, tree.tags if isinstance(tree, Tree) else tree.pos_tags) for tree in read]
    lines = [(words, tags) for words, tags in lines if _NO_TAG not in tags]
    if not lines and material.parser:
        lines = [(tree.words, list(map(str, tree.supertags))) for tree in derivations]
    elif not lines:
        tagger = DependencyParser()
        lines = [(tree.words, tagger.parse(tree.words).tags) for tree in derivations]
    return (pair for words, tags in lines for pair in zip(words, tags, strict=True))
