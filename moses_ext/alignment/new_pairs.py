"""Aligns new sentence pairs with what a phrase table knows of their words, and with no training.

Each direction is an HMM (Vogel, Ney and Tillmann 1996) with fixed jumps. Its word translation probabilities
are the lexical weights of the table's one-word phrases, so its cost does not grow with the corpus.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from io import BytesIO
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from moses_ext.alignment.symmetrizing import symmetrize
from moses_ext.tables._native import PhraseTable
from moses_ext.text import TextFile, protect, split_words
from moses_ext.text.writing import write_lines

_Matrix = NDArray[np.float64]

_UNSEEN = 1e-6  # the probability of a pair of words that the table lacks
# Two words that both have no likely partner probably belong together, as a word and its correction do.
_LIKELY, _LEFT_OVER = 0.01, 2e-3
_SAME_SPELLING = 0.5
_NULL = 1e-4  # that a word has no link, times its probability then
_JUMP_DECAY = 1.5


def align_new_pairs(
    table: PhraseTable, pairs: Iterable[tuple[str, str]], heuristic: str, scratch: Path
) -> list[str]:
    """A line of links for each tokenised pair. The table's first four scores must be the standard ones."""
    translations = lru_cache(20_000)(lambda word: _translations(table, word))
    forward, reverse = [], []
    for pair in pairs:
        source, target = (split_words(protect(side)) for side in pair)
        probabilities = np.zeros((len(source), len(target), 2))
        for i, word in enumerate(source):
            known = {word: (_SAME_SPELLING, _SAME_SPELLING)} | {
                e: p for e in target if (p := translations(word).get(e))
            }
            for j, other in enumerate(target):
                probabilities[i, j] = known.get(other, 0)
        _smooth(probabilities)
        forward.append(" ".join(f"{i}-{j}" for i, j in _likeliest_links(probabilities[..., 0])))
        reverse.append(" ".join(f"{i}-{j}" for j, i in _likeliest_links(probabilities[..., 1].T)))
    files = write_lines(scratch / "forward", forward), write_lines(scratch / "reverse", reverse)
    symmetrize(TextFile(files[0]), TextFile(files[1]), joined := BytesIO(), heuristic=heuristic)
    return joined.getvalue().decode().splitlines()


def _translations(table: PhraseTable, word: str) -> dict[str, tuple[float, float]]:
    """w(e|f) and w(f|e) by e. A word that is linked only in longer phrases gets their weights."""
    found: dict[str, tuple[float, float]] = {}
    for target, scores, links, _ in sorted(table.entries(word), key=lambda entry: entry[1][3]):
        tokens = target.split(" ")
        for link in links.split():
            other = tokens[int(link.partition("-")[2])].partition("|")[0]
            found[other] = math.exp(scores[3]), math.exp(scores[1])
    return found


def _smooth(probabilities: _Matrix) -> None:
    is_likely = probabilities.min(2, initial=1) >= _LIKELY
    left_over = np.outer(~is_likely.any(1), ~is_likely.any(0))
    np.maximum(probabilities, np.where(left_over, _LEFT_OVER, _UNSEEN)[..., None], out=probabilities)


def _likeliest_links(emissions: _Matrix) -> Sequence[tuple[int, int]]:
    """For each column, its likeliest row by the forward-backward algorithm, unless no link is likelier.

    The state is the row that was last linked, which a column with no link leaves as it is.
    """
    rows, columns = emissions.shape
    if not rows:
        return []
    # A last, extra state stands before the first row.
    distances = np.arange(rows) - np.array([*range(rows), -1])[:, None]
    jumps = (1.0 + np.abs(distances - 1)) ** -_JUMP_DECAY
    jumps /= jumps.sum(1, keepdims=True)

    ahead = [np.ones(rows + 1)]  # the backward probabilities, from the last column to the first
    for column in range(columns - 1, 0, -1):
        earlier = jumps @ (emissions[:, column] * ahead[-1][:rows]) + _NULL * ahead[-1]
        ahead.append(earlier / earlier.sum())
    state, links = np.eye(rows + 1)[rows], []
    for column in range(columns):
        rest = ahead.pop()
        linked, unlinked = state @ jumps * emissions[:, column], _NULL * state
        posteriors = linked * rest[:rows]
        if posteriors.max() > unlinked @ rest:
            links.append((int(posteriors.argmax()), column))
        state = np.append(linked, 0) + unlinked
        state /= state.sum()
    return links
