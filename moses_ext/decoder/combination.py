"""System combination by minimum Bayes risk over the n-best lists of several decoders."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.translation import Translation
from moses_ext.lattice._native import expected_bleu

_Lists = list[list[Translation]]


def combine_systems(decoders: Sequence[Decoder], lines: Iterable[str]) -> Iterator[Translation]:
    """For each line, the translation with the highest expected BLEU under the mean of their posteriors.

    Each decoder's `mbr-size` and `mbr-scale` give its list and its posterior.
    """
    found: Iterator[tuple[str, _Lists]] = ((line, []) for line in lines)
    for decoder in decoders:
        found = _add_list(decoder, found)
    scales = [decoder.config.settings.mbr_scale for decoder in decoders]
    return (_choose(lists, scales) for _, lists in found)


def _add_list(decoder: Decoder, earlier: Iterator[tuple[str, _Lists]]) -> Iterator[tuple[str, _Lists]]:
    under_way: deque[tuple[str, _Lists]] = deque()

    def lines() -> Iterator[str]:
        for line, lists in earlier:
            under_way.append((line, lists))
            yield line

    for result in decoder.decode(lines(), nbest=decoder.config.settings.mbr_size, distinct=True):
        line, lists = under_way.popleft()
        yield line, [*lists, result.nbest]


def _choose(lists: _Lists, scales: Sequence[float]) -> Translation:
    scored = [[(t.text, scale * t.score) for t in found] for found, scale in zip(lists, scales, strict=True)]
    best = consensus(scored)[0]
    return next(translation for found in lists for translation in found if translation.text == best)


def consensus(lists: Iterable[Sequence[tuple[str, float]]]) -> list[str]:
    """The texts by falling expected BLEU. In each list, posteriors are proportional to exp(score)."""
    posteriors: defaultdict[str, float] = defaultdict(float)
    for scored in lists:
        best = max(score for _, score in scored)
        total = sum(math.exp(score - best) for _, score in scored)
        for text, score in scored:
            if (posterior := math.exp(score - best) / total) > 0:
                posteriors[text] += posterior
    gains = dict(
        zip(
            posteriors,
            expected_bleu(list(posteriors), list(map(math.log, posteriors.values())), 1),
            strict=True,
        )
    )
    return sorted(gains, key=lambda text: -gains[text])
