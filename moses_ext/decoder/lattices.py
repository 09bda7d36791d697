"""Input that offers a choice of words: Moses' confusion networks, and its word lattices in PLF."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from moses_ext.feed import Feed
from moses_ext.ini import Value
from moses_ext.text import split_words

EPSILON = "*EPS*"

_LOWEST_SCORE = -100
_WORD = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ARC = rf"\(\s*({_WORD})\s*((?:,[^,()]*+)++)\)"
_NODE = re.compile(rf"\s*\(((?:\s*{_ARC}\s*,?)++)\s*\)\s*,?")
_EXAMPLE = "write it like ((('a',0.6,1),('b',0.4,2),),(('c',1.0,1),),)"


class Arc(NamedTuple):
    start: int
    end: int
    token: str
    scores: list[float]  # natural logarithms


def read_lattice(line: Value, scores: int) -> list[Arc]:
    """A tuple of nodes, each a tuple of arcs: a word, its probabilities, and how many nodes it goes on."""
    text = line.text.strip()
    if text and not (text.startswith("(") and text.endswith(")")):
        raise line.error("this is not a lattice", _EXAMPLE)
    text, position, start, arcs = text[1:-1].rstrip(), 0, 0, []
    while position < len(text):
        if not (node := _NODE.match(text, position)):
            raise line.error(f"node {start + 1} of the lattice is malformed", _EXAMPLE)
        for quoted, numbers in re.findall(_ARC, node[1]):
            token = re.sub(r"\\(.)", r"\1", quoted[1:-1]) or EPSILON
            if len(split_words(token)) != 1:
                raise line.error(f"{quoted} is not one word", "give each word an arc of its own")
            *probabilities, step = (line.part(number.strip()) for number in numbers.strip(", ").split(","))
            _check_count(probabilities, scores, token, line)
            arcs.append(Arc(start, start + step.integer(1), token, [_log(p.number()) for p in probabilities]))
        position, start = node.end(), start + 1
    for arc in (arc for arc in arcs if arc.end > start):
        raise line.error(f"the arc of '{arc.token}' goes beyond the last node", "shorten its last number")
    return arcs


def read_confusion_network(block: Value, scores: int) -> list[Arc]:
    """Each line of the `block` is a column: words, each with its probabilities after it."""
    arcs = []
    for column, text in enumerate(block.text.split("\n") if block.text else ()):
        line = Value(text, block.origin, block.line and block.line + column)
        fields = line.words()
        for start in range(0, len(fields), 1 + scores):
            word, *probabilities = fields[start : start + 1 + scores]
            _check_count(probabilities, scores, word.text, line)
            arcs.append(Arc(column, column + 1, word.text, [min(0, _log(p.number())) for p in probabilities]))
    return arcs


def confusion_networks(lines: Feed[Value]) -> Feed[Value]:
    """Joins the lines of each network. A blank line ends one."""

    def joined(block: list[Value]) -> Iterator[Value]:
        if columns := [line.text for line in block if split_words(line.text)]:
            yield block[0].part("\n".join(columns))

    return lines.grouped(lambda block: not split_words(block[-1].text)).flat_map(joined)


def _check_count(probabilities: Sequence[Value], expected: int, word: str, line: Value) -> None:
    if len(probabilities) != expected:
        problem = f"'{word}' has {len(probabilities)} score(s), and InputFeature expects {expected}"
        raise line.error(problem, "correct the input, or num-input-features")


def _log(probability: float) -> float:
    return max(math.log(probability), _LOWEST_SCORE) if probability > 0 else _LOWEST_SCORE
