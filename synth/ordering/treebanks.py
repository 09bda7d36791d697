"""Treebanks as the word-ordering systems learn from them."""

from collections.abc import Iterable

from moses_ext.errors import input_error
from moses_ext.text import TextFile
from moses_ext.text.normalizing import one_token
from moses_ext.text.reading import Peeked
from reorder.ccg import Derivation
from reorder.ccg.formats import holds_derivations
from reorder.parser.treebank import read_treebank as read_derivations
from synth.dependency import Tree
from synth.dependency._native import projectivize
from synth.dependency.conllu import read_treebank
from synth.ordering.bags import form_of

LONGEST_EXAMPLE = 50


def read_any(file: TextFile) -> list[Tree] | list[Derivation]:
    """Projective trees from CoNLL-U, or CCG derivations."""
    if holds_derivations(file := Peeked(file)):
        if trees := [sentence.tree for sentence in read_derivations(file) if sentence.tree is not None]:
            return trees
        raise input_error(file.name, None, "holds supertags but no trees", "give a parser's derivations")
    return [projectivize(without_spaces(tree))[0] for tree in read_treebank(file)]


def read_dependencies(file: TextFile) -> list[Tree]:
    trees = read_any(file)
    if isinstance(trees[0], Derivation):
        raise input_error(file.name, None, "holds CCG derivations", "give this system a treebank in CoNLL-U")
    return [tree for tree in trees if isinstance(tree, Tree)]


def without_spaces(tree: Tree) -> Tree:
    words = list(map(one_token, tree.words))
    return tree if words == tree.words else Tree(words, tree.tags, tree.heads, tree.labels)


def line_of(words: Iterable[str]) -> str:
    """For the language models."""
    return " ".join(map(form_of, words))
