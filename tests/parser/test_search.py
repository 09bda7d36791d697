"""A* on the English grammar, with supertag costs that the tests set."""

from collections import defaultdict
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder.ccg import Category, Rule
from reorder.parser._native import NAT
from reorder.parser.grammar import NONE
from reorder.parser.model import ENGLISH, Model
from reorder.parser.treebank import subtrees

EXACT = (30, 10**6, 10**6)
VERB, OF = r"(S[dcl]\NP)/NP", r"(NP\NP)/NP"


@pytest.fixture(scope="module")
def model():
    return Model.load(ENGLISH)


@pytest.fixture(scope="module")
def rules(model):
    """By children, the cost of each parent. None is no right child, or no parent at all."""
    names = dict(enumerate(model.grammar.categories)) | {NONE: None}
    table = defaultdict(dict)
    for left, right, parent, _, cost in model.grammar.rules.tolist():
        table[names[left], names[right]][names[parent]] = cost / NAT
    return dict(table)


def search(model, choices, beams=EXACT):
    costs = np.full((len(choices), len(model.supertags)), inf, np.float32)
    for row, choice in zip(costs, choices, strict=True):
        for tag, cost in choice.items():
            row[model.supertags.index(tag)] = cost
    return model.search.parse([[f"w{i}" for i in range(len(choices))]], costs, beams, 1)[0]


def parse_tags(model, *tags):
    return search(model, [{Category(tag): 0} for tag in tags])


def exhaustive_cky(rules, choices):
    chart = {}
    for width in range(1, len(choices) + 1):
        for start in range(len(choices) - width + 1):
            end = start + width
            cell = dict(choices[start]) if width == 1 else {}
            for middle in range(start + 1, end):
                for left, left_cost in chart[start, middle].items():
                    for right, right_cost in chart[middle, end].items():
                        for parent, cost in rules.get((left, right), {}).items():
                            cell[parent] = min(cell.get(parent, inf), left_cost + right_cost + cost)
            pending = list(cell)
            for child in pending:
                for parent, cost in rules.get((child, None), {}).items():
                    if parent is not None and cell[child] + cost < cell.get(parent, inf):
                        cell[parent] = cell[child] + cost
                        pending.append(parent)
            chart[start, end] = cell
    whole = chart[0, len(choices)]
    return min((cost + rules.get((c, None), {}).get(None, inf) for c, cost in whole.items()), default=inf)


def cost_of(rules, choices, tree):
    total = rules[tree.category, None][None] + sum(map(dict.get, choices, tree.supertags))
    for node in subtrees(tree):
        if children := [child.category for child in node.children]:
            total += rules[(*children, None)[:2]][node.category]
    return total


@given(
    st.lists(
        st.dictionaries(st.integers(0, 40), st.floats(0, 9), min_size=3, max_size=8), min_size=1, max_size=7
    )
)
def test_finds_the_cost_that_exhaustive_cky_finds(model, rules, drawn):
    choices = [{model.supertags[tag]: cost for tag, cost in choice.items()} for choice in drawn]
    derivation, spanning = search(model, choices)
    found = cost_of(rules, choices, derivation) if spanning else inf
    assert found == pytest.approx(exhaustive_cky(rules, choices), abs=0.002)  # apart from breaking ties
    assert len(derivation) == len(choices)


def brackets(tree):
    children = tree.children
    if len(children) == 2:
        return f"({brackets(children[0])} {brackets(children[1])})"
    return brackets(children[0]) if children else tree.words[0][1:]


def test_attaches_modifiers_low_and_the_stop_high(model):
    tree, _ = parse_tags(model, "NP", VERB, "NP", OF, "NP", OF, "NP", ".")
    assert brackets(tree) == "((0 (1 (2 (3 (4 (5 6)))))) 7)"


def test_raises_and_composes_only_when_it_must(model):
    def steps(*tags):
        return {node.rule for node in subtrees(parse_tags(model, *tags)[0])}

    needed = {Rule.FORWARD_RAISING, Rule.FORWARD_COMPOSITION}
    assert not needed & steps("NP", VERB, "NP")
    assert needed <= steps("NP", r"(NP\NP)/(S[dcl]/NP)", "NP", VERB)


def test_heads_are_ccgbanks(model):
    tree, _ = parse_tags(model, "NP[nb]/N", "N/N", "N", VERB, "NP", r"(S\NP)\(S\NP)", ".")

    def head(node):
        return head(node.children[node.head]) if node.children else node.words[0]

    assert head(tree) == "w3"
    assert head(tree.children[0].children[0]) == "w2"


def test_gives_the_fewest_fragments_when_nothing_spans(model):
    derivation, spanning = parse_tags(model, "NP[nb]/N", "N", "PP/NP", "NP", "NP[nb]/N")
    assert not spanning
    assert [str(fragment.category) for fragment in derivation.fragments] == ["NP", "PP", "NP[nb]/N"]


@pytest.mark.parametrize("cost", [0, 5])
def test_keeps_every_word_when_the_budget_runs_out(model, cost):
    choices = [{Category("N/N"): 0}] * 8 + [{Category("N"): 0}, {Category("."): cost}]
    derivation, spanning = search(model, choices, (30, 9, 1))
    assert not spanning
    assert derivation.words == [f"w{i}" for i in range(10)]
