"""N-gram posteriors of the phrase-based search, as a guide to the Transformer's (Stahlberg et al. 2017).

A piece gains for each n-gram that it ends, by the chance that the search's translation has that n-gram. So
the Transformer is drawn to the table's words for rare ones, and yet is free to leave the list.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from moses_ext.neural.subwords import END

_ORDER = 4
_SCALE = 0.2  # times a model score, this is a log posterior but for a constant
_GAIN = 0.7  # in nats, for an n-gram that is certain
_LEAST_POSTERIOR = 1e-3


class Guide:
    def __init__(self, translations: Sequence[Sequence[int]], scores: Sequence[float]) -> None:
        """The `translations` are in pieces, and the `scores` are the search's."""
        best = max(scores, default=0)
        masses = [math.exp(_SCALE * (score - best)) for score in scores]
        total = sum(masses)
        posteriors = [mass / total for mass in masses]
        likely = [each for each in zip(translations, posteriors, strict=True) if each[1] >= _LEAST_POSTERIOR]

        # Translations differ little, so it is quicker to count how each departs from the first.
        usual = _ngrams(likely[0][0]) if likely else set()
        chances = defaultdict(float, dict.fromkeys(usual, sum(posterior for _, posterior in likely)))
        for pieces, posterior in likely:
            for ngram in _ngrams(pieces) ^ usual:
                chances[ngram] += -posterior if ngram in usual else posterior

        self._following: defaultdict[tuple[int, ...], dict[int, float]] = defaultdict(dict)
        for ngram, chance in chances.items():
            self._following[ngram[:-1]][ngram[-1]] = _GAIN * chance

    @property
    def unigram_gains(self) -> Mapping[int, float]:
        """What each piece gains wherever it stands."""
        return self._following[()]

    def gains(self, beginning: Sequence[int]) -> Iterator[tuple[int, float]]:
        """The pieces that gain more by coming next. Each is given once for each n-gram."""
        line = (END, *beginning[1 - _ORDER :])
        for size in range(1, min(_ORDER - 1, len(line)) + 1):
            yield from self._following.get(line[-size:], {}).items()


def _ngrams(pieces: Sequence[int]) -> set[tuple[int, ...]]:
    """END stands at both edges."""
    line = (END, *pieces, END)
    shifted = [line[start:] for start in range(_ORDER)]
    return set().union(*(zip(*shifted[:size], strict=False) for size in range(1, _ORDER + 1)))
