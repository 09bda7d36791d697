"""Reads a finite grammar off a treebank: its categories, and every instance of a rule among them.

Application and the absorption of punctuation are free. Any other rule costs more the rarer it is in the
treebank, so that the parser composes, raises and changes types only when the supertags call for it.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from reorder.ccg import Category, Derivation, Rule, combine
from reorder.ccg.heads import head_of, results
from reorder.network.layers import Ints
from reorder.parser._native import NAT
from reorder.parser.treebank import subtrees

NONE = -1
_APPLICATION = {Rule.FORWARD_APPLICATION, Rule.BACKWARD_APPLICATION}
_FREE = {*_APPLICATION, Rule.LEFT_PUNCTUATION, Rule.RIGHT_PUNCTUATION, Rule.COORDINATION}

_Instance = tuple[Category, Category | None, Category | None]  # left, right, parent


@dataclass(frozen=True)
class Grammar:
    categories: list[Category]
    """The supertags come first."""
    rules: Ints
    """Rows of left, right, parent, head and cost. A unary rule has no right, and a root no parent either."""


def least_count(words: int) -> int:
    """How often a category or rule must occur in so many words not to be taken for noise."""
    return min(1 + words // 50_000, 10)


def phrase_categories(trees: Iterable[Derivation]) -> set[Category]:
    """Those of whole phrases, such as NP and S[b]\\NP: what functors other than modifiers often take."""
    counts: Counter[Category] = Counter()
    for node in (node for tree in trees for node in subtrees(tree) if node.rule in _APPLICATION):
        functor, argument = node.children[:: 1 if node.rule == Rule.FORWARD_APPLICATION else -1]
        if not functor.category.is_modifier:
            counts[argument.category] += 1
    least = counts.total() / 200
    return {category for category, count in counts.items() if count >= least}


def induce_grammar(
    supertags: Sequence[Category], trees: Sequence[Derivation], *, any_root: bool = False
) -> Grammar:
    seen = Counter(instance for tree in trees for instance in _instances(tree))
    words = sum(map(len, trees))
    common = {instance: count for instance, count in seen.items() if count >= least_count(words)}
    categories = _inventory(supertags, common, seen)
    ids = {category: i for i, category in enumerate(categories)}
    patterns: Counter[_Instance] = Counter()
    for instance, count in seen.items():
        patterns[_pattern(*instance)] += count

    def rarity(count: float) -> float:
        return math.log1p(words / 1000 / count)

    costs: dict[_Instance, float] = {instance: rarity(count) for instance, count in common.items()}
    for root in categories if any_root else sorted(phrase_categories(trees) & ids.keys(), key=str):
        costs.setdefault((root, None, None), rarity(1))
    clauses = [root for root, _, parent in common if parent is None and results(root)[-1].name == "S"]
    costs = dict.fromkeys(_unlike_conjuncts(clauses, categories), rarity(words / 10_000)) | costs
    for left in categories:
        for right in categories:
            for rule, parent in combine(left, right):
                if parent not in ids:
                    continue
                if rule in _FREE:
                    costs[left, right, parent] = 0
                elif (count := patterns[_pattern(left, right, parent)]) or _is_safe(rule, left, right):
                    costs[left, right, parent] = rarity(count + 0.5)

    rows = [
        [*(NONE if part is None else ids[part] for part in instance), head_of(*instance), round(cost * NAT)]
        for instance, cost in costs.items()
    ]
    return Grammar(categories, np.array(sorted(rows), np.int32).reshape(-1, 5))


def _instances(tree: Derivation) -> Iterator[_Instance]:
    yield tree.category, None, None
    for node in subtrees(tree):
        if children := [child.category for child in node.children]:
            yield children[0], children[1] if len(children) == 2 else None, node.category


def _inventory(
    supertags: Sequence[Category], common: Iterable[_Instance], seen: Iterable[_Instance]
) -> list[Category]:
    """The supertags, the categories of common nodes, their parts, and conjuncts shaped like those seen."""
    found = dict.fromkeys(
        [*supertags, *(part for instance in common for part in instance if part is not None)]
    )
    pending = list(found)
    for category in pending:
        if category.is_functor:
            parts = [part for part in (category.result, category.argument) if part not in found]
            found |= dict.fromkeys(parts)
            pending += parts
    conjoined = {parent.conjoined.shape for _, _, parent in seen if parent is not None and parent.is_conjunct}
    found |= dict.fromkeys([Category.conjunct(category) for category in found if category.shape in conjoined])
    return list(found)


def _pattern(left: Category, right: Category | None, parent: Category | None) -> _Instance:
    """What instances share their counts: they may differ in features, and in the punctuation on the left."""
    if right is None or parent is None:
        return left, right, parent
    return Category(",") if left.is_punctuation else left.shape, right.shape, parent.shape


def _unlike_conjuncts(clauses: list[Category], categories: list[Category]) -> Iterator[_Instance]:
    """Lets statements, questions and commands be coordinated, which small treebanks never show."""
    conjuncts = [conjunct for conjunct in map(Category.conjunct, clauses) if conjunct in categories]
    for left, right in product(categories, clauses):
        if Rule.CONJUNCTION in dict(combine(left, right)):
            yield from ((left, right, conjunct) for conjunct in conjuncts)


def _is_safe(rule: Rule, left: Category, right: Category) -> bool:
    """Whether to allow an instance that the treebank never shows. Most others only repeat a derivation."""
    if rule == Rule.FORWARD_COMPOSITION:
        return not left.is_modifier and not right.is_modifier
    if rule == Rule.BACKWARD_CROSSED_COMPOSITION:  # as in "is n't", and never into a noun phrase
        return not left.is_modifier and right.is_modifier and results(right)[-1].name == "S"
    return rule == Rule.CONJUNCTION
