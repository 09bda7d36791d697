"""Every way to join translation options into a tree, with the dense features by their definitions."""

import itertools
import math
from typing import NamedTuple

from oracles.backoff import log_probability


class Option(NamedTuple):
    source: tuple
    words: tuple
    tags: tuple
    heads: tuple  # from 0, and -1 for its own head
    probability: float
    links: tuple

    def line(self):
        factors = zip(self.words, self.tags, self.heads, strict=True)
        target = " ".join(f"{word}|{tag}|{head + 1}|dep" for word, tag, head in factors)
        links = " ".join(f"{j}-{i}" for j, i in self.links)
        return f"{' '.join(self.source)} ||| {target} ||| {self.probability} ||| {links}\n"


def segmentations(table, words, start=0):
    """Lists of (start, option) that cover the words."""
    if start == len(words):
        yield []
        return
    options = [option for option in table if option.source == tuple(words[start:][: len(option.source)])]
    if not any(len(option.source) == 1 for option in options):
        options.append(Option((words[start],), (words[start],), ("X",), (-1,), 1, ((0, 0),)))
    for option in options:
        for rest in segmentations(table, words, start + len(option.source)):
            yield [(start, option), *rest]


def joins(leaves, gap_limit):
    """The heads of the words, once for each bracketing of `leaves` and choice of head at each join."""
    covered = [start + i for start, option in leaves for i in range(len(option.source))]
    if 0 <= gap_limit < max(covered) + 1 - min(covered) - len(covered):
        return
    if len(leaves) == 1:
        yield list(leaves[0][1].heads)
    for cut in range(1, len(leaves)):
        for left, right in itertools.product(joins(leaves[:cut], gap_limit), joins(leaves[cut:], gap_limit)):
            both = left + [head if head < 0 else head + len(left) for head in right]
            roots = [word for word, head in enumerate(both) if head < 0]
            for head, modifier in (roots, roots[::-1]):
                yield [head if word == modifier else old for word, old in enumerate(both)]


def features(leaves, language_models):
    options = [option for _, option in leaves]
    ends = [0, *(start + len(option.source) for start, option in leaves)]
    values = {
        "TM0": sum(math.log(option.probability) for option in options),
        "WordPenalty0": -sum(len(option.words) for option in options),
        "PhrasePenalty0": len(options),
        "Distortion0": -sum(abs(start - end) for (start, _), end in zip(leaves, ends, strict=False)),
        "DroppedWords0": -sum(len(o.source) - len({j for j, _ in o.links}) for o in options),
        "InsertedWords0": -sum(len(o.words) - len({i for _, i in o.links}) for o in options),
    }
    for factor, ngrams in enumerate(language_models):
        tokens = [token for option in options for token in (option.words, option.tags)[factor]]
        values[f"LM{factor}"] = math.log(10) * log_probability(ngrams, tokens)
    return values


def derivations(table, language_models, words, gap_limit):
    """The text, the heads and the features of each."""
    for segmentation in segmentations(table, words):
        for leaves in itertools.permutations(segmentation):
            text = " ".join(word for _, option in leaves for word in option.words)
            values = features(leaves, language_models)
            for heads in joins(leaves, gap_limit):
                yield text, heads, values
