"""Lets the parser complete what a sentence's annotation lacks: its tree, or its supertags."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reorder.ccg import Category, Derivation
from reorder.network.layers import Floats
from reorder.parser._native import MAX_WORDS, Search
from reorder.parser.grammar import induce_grammar
from reorder.parser.model import Model
from reorder.parser.parser import Beams
from reorder.parser.treebank import Sentence

_GROUP = 4000  # sentences: enough to show which hints go with which supertags
_HINT_WEIGHT = 0.7  # under 1, as a word's hints are not independent
_MAX_STRAIN = 6  # a parse whose supertags cost more than this in all is not believed


def derive_trees(
    sentences: Sequence[Sentence], supertags: list[Category], trees: Sequence[Derivation]
) -> list[Derivation]:
    """Trees for sentences that have only supertags, by the rules of `trees`. Some have none."""
    ids = {tag: i for i, tag in enumerate(supertags)}
    usable = [s for s in sentences if len(s.words) <= MAX_WORDS and all(tag in ids for tag in s.supertags)]
    if not usable:
        return []
    grammar = induce_grammar(supertags, trees, any_root=True)
    search = Search(grammar.categories, grammar.rules)
    one_tag = np.where(np.eye(len(supertags)), 0, np.inf).astype(np.float32)
    parses = (search.parse([s.words], one_tag[[ids[t] for t in s.supertags]], Beams(), 1)[0] for s in usable)
    return [tree for tree, spanning in parses if spanning]


def guess_supertags(model: Model, hinted: Sequence[Sentence]) -> Iterator[Sentence]:
    """Self-training: the same sentences, with supertags where a parse agrees with tagger and hints.

    The hints and the grammar put right many of the tagger's mistakes, so it can learn from these.
    """
    yield from (sentence for sentence in hinted if not 0 < len(sentence.words) <= MAX_WORDS)
    usable = [sentence for sentence in hinted if 0 < len(sentence.words) <= MAX_WORDS]
    ids = {tag: i for i, tag in enumerate(model.supertags)}
    groups = -(-len(usable) // _GROUP)
    for group in (usable[i::groups] for i in range(groups)):
        lines = [sentence.words for sentence in group]
        costs = _with_hints(model.tag_costs(lines, 1), group)
        rows = np.split(costs, np.cumsum([len(line) for line in lines]))
        parses = model.search.parse(lines, costs, Beams(), 1)
        for sentence, own, (tree, spanning) in zip(group, rows, parses, strict=False):
            strain = own[range(len(tree)), [ids[tag] for tag in tree.supertags]].sum()
            yield (
                replace(sentence, supertags=tree.supertags)
                if spanning and strain <= _MAX_STRAIN
                else sentence
            )


def _with_hints(costs: Floats, sentences: Sequence[Sentence]) -> Floats:
    """Adds -log p(hint | supertag), as estimated from the tagger's own choices."""
    best = costs.argmin(axis=1)
    for task in sentences[0].hints:
        names, hints = np.unique([hint for s in sentences for hint in s.hints[task]], return_inverse=True)
        counts = np.zeros((len(names), costs.shape[1]), np.float32)
        np.add.at(counts, (hints, best), 1)
        counts += counts.sum(axis=1, keepdims=True) / len(hints)
        costs -= _HINT_WEIGHT * np.log(counts / counts.sum(axis=0))[hints]
    costs -= costs.min(axis=1, keepdims=True)
    return costs
