"""The bag of a parsed sentence, with as much of the parse as is to be given."""

from collections.abc import Collection
from random import Random

from moses_ext.errors import TartibError
from synth.dependency import Tree
from synth.ordering.bags import ROOT, Unit

GIVEN = ("nps", "tags", "half-arcs", "arcs", "labels")

_NOUNS = ("NN", "NOUN", "PROPN")
_NOUN_MODIFIERS = {"det", "amod", "compound", "nummod", "nmod:poss", "det:predet"}


def check_given(given: Collection[str]) -> None:
    for name in set(given) - set(GIVEN):
        raise TartibError(f"'{name}' cannot be given; list any of {', '.join(GIVEN)}")


def units_of(tree: Tree, given: Collection[str], random: Random) -> list[Unit]:
    """In the order of the sentence. `random` chooses the half of the arcs."""
    words, tags, heads, labels = tree.words, tree.tags, tree.heads, tree.labels
    spans = _base_noun_phrases(tree) if "nps" in given else [range(i, i + 1) for i in range(len(tree))]
    unit_of = {word: unit for unit, span in enumerate(spans) for word in span} | {ROOT: ROOT}
    units = []
    for span in spans:
        last = span[-1]
        has_arc = "arcs" in given or ("half-arcs" in given and random.random() < 0.5)
        units.append(
            Unit(
                " ".join(words[span.start : span.stop]),
                tags[last] if "tags" in given else None,
                unit_of[heads[last]] if has_arc else None,
                labels[last] if has_arc and "labels" in given else None,
            )
        )
    return units


def _base_noun_phrases(tree: Tree) -> list[range]:
    """Of a UD tree: a noun with the determiners and modifiers just before it. Other words stand alone."""
    tags, heads, labels = tree.tags, tree.heads, tree.labels
    spans, end = [], len(tree)
    while end > 0:
        start = noun = end - 1
        for word in range(noun - 1, -1, -1) if tags[noun].startswith(_NOUNS) else ():
            above = word
            while word <= heads[above] < noun:
                above = heads[above]
            if heads[above] == noun and labels[above] in _NOUN_MODIFIERS:
                start = word
            else:
                break
        spans.append(range(start, end))
        end = start
    return spans[::-1]
