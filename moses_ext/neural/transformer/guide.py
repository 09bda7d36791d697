"""N-gram posteriors of the phrase-based search, as a guide to the Transformer's (Stahlberg et al. 2017).

A piece gains for each n-gram that it ends, by the chance that the search's translation has that n-gram. So
the Transformer is drawn to the table's words for rare ones, and yet is free to leave the list.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from moses_ext.neural.subwords import END

_ORDER = 4
_SCALE = 0.2  # times a model score, this is a log posterior but for a constant
_GAIN = 0.7  # in nats, for an n-gram that is certain
_LEAST_POSTERIOR = 1e-3


class Guide:
    def __init__(self, translations: Sequence[Sequence[int]], scores: Sequence[float]) -> None:
        """The `translations` are in pieces, and the `scores` are the search's."""
        self._following: defaultdict[tuple[int, ...], dict[int, float]] = defaultdict(dict)
        best = max(scores, default=0)
        masses = [math.exp(_SCALE * (score - best)) for score in scores]
        total = sum(masses)
        for pieces, mass in zip(translations, masses, strict=True):
            if (posterior := mass / total) < _LEAST_POSTERIOR:
                continue
            line = (END, *pieces, END)
            ngrams = (line[end - size : end] for end in range(2, len(line) + 1) for size in _sizes(end))
            for ngram in set(ngrams):
                gains = self._following[ngram[:-1]]
                gains[ngram[-1]] = gains.get(ngram[-1], 0) + _GAIN * posterior

    def gains(self, beginning: Sequence[int]) -> Iterator[tuple[int, float]]:
        """The pieces that gain by coming next. Each is given once for each n-gram."""
        line = (END, *beginning[1 - _ORDER :])
        for size in _sizes(len(line) + 1):
            yield from self._following.get(line[len(line) + 1 - size :], {}).items()


def _sizes(length: int) -> range:
    return range(1, min(_ORDER, length) + 1)
