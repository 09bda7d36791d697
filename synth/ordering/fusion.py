"""Shallow fusion (Gulcehre et al. 2015): a pretrained LM scores each word as the beam search adds it.

A word is paid for in two parts. One pass of the LM gives the first piece of every word that could come next.
The other pieces are read only if the word stays in the beam, and are paid for with the next word. Both parts
count against what the word costs on average, so that the search does not put off rare words.
"""

import math
from collections.abc import Sequence
from itertools import chain
from statistics import fmean
from typing import Self

from moses_ext.neural.pretrained_lm import PretrainedLm
from moses_ext.text import unescape

WEIGHT = 0.7
# Model-written. It shows the LM that the text will be tokenised and in lower case.
PROMPT = "i do n't know .\nthanks , john\nit 's the best ( so far ) in new york !\n"


class Fusion:
    """For one bag. Beginnings and sentences are lists of places in it."""

    @classmethod
    def of(cls, lm: PretrainedLm, words: Sequence[str]) -> Self | None:
        """None if the sentence would be too long for the LM."""
        prompt = lm.pieces(PROMPT, is_start=True)
        pieces = [lm.pieces(f" {unescape(word).lower()}") for word in words]
        if not all(pieces) or not lm.can_read(len(prompt) + sum(map(len, pieces))):
            return None
        return cls(lm, prompt, pieces)

    def __init__(self, lm: PretrainedLm, prompt: tuple[int, ...], words: Sequence[tuple[int, ...]]) -> None:
        self._prompt, self._words, self._end = prompt, words, prompt[-1]
        self._tree = lm.prefix_tree({self._end, *chain(*words)})

        contexts = [prompt, *(prompt + word for word in words)]
        self._tree.read(contexts)
        rows = [self._tree.following(context) for context in contexts]
        self._usual_first = [_log_mean([row[word[0]] for row in rows]) for word in words]
        self._usual_rest = [self._rest(prompt + word, len(word)) for word in words]

    def gains(self, beginnings: Sequence[Sequence[int]]) -> list[list[float]]:
        """For each beginning, what each word gains by coming next."""
        rows = []
        for following, owed in self._read(beginnings):
            firsts = zip(self._words, self._usual_first, strict=True)
            rows.append([WEIGHT * (owed + following[word[0]] - usual) for word, usual in firsts])
        return rows

    def last_gains(self, sentences: Sequence[Sequence[int]]) -> list[float]:
        """With these, the gains of a sentence add up to its weighted log probability."""
        usual = sum(self._usual_first) + sum(self._usual_rest)
        return [WEIGHT * (owed + following[self._end] + usual) for following, owed in self._read(sentences)]

    def _read(self, beginnings: Sequence[Sequence[int]]) -> list[tuple[dict[int, float], float]]:
        """For each, the scores of the next piece, and what is still owed for its last word."""
        texts = [tuple(chain(self._prompt, *(self._words[place] for place in each))) for each in beginnings]
        self._tree.read(texts)
        results = []
        for places, text in zip(beginnings, texts, strict=True):
            owed = 0.0
            if places:
                owed = self._rest(text, len(self._words[places[-1]])) - self._usual_rest[places[-1]]
            results.append((self._tree.following(text), owed))
        return results

    def _rest(self, text: tuple[int, ...], length: int) -> float:
        """The log probability of all but the first piece of the text's last word, which has this length."""
        places = range(len(text) - length + 1, len(text))
        return sum(self._tree.following(text[:place])[text[place]] for place in places)


def _log_mean(scores: Sequence[float]) -> float:
    best = max(scores)
    return best + math.log(fmean(math.exp(score - best) for score in scores))
