"""System combination by minimum Bayes risk over the n-best lists of several decoders."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.translation import Translation
from moses_ext.lattice import expected_bleu

_Lists = list[list[Translation]]


def combine_systems(decoders: Sequence[Decoder], lines: Iterable[str]) -> Iterator[Translation]:
    """For each line, the translation with the highest expected BLEU under the mean of their posteriors.

    Each decoder's `mbr-size` and `mbr-scale` give its list and its posterior.
    """
    found: Iterator[tuple[str, _Lists]] = ((line, []) for line in lines)
    for decoder in decoders:
        found = _add_list(decoder, found)
    scales = [decoder.config.settings.mbr_scale for decoder in decoders]
    return (_consensus(lists, scales) for _, lists in found)


def _add_list(decoder: Decoder, earlier: Iterator[tuple[str, _Lists]]) -> Iterator[tuple[str, _Lists]]:
    under_way: deque[tuple[str, _Lists]] = deque()

    def lines() -> Iterator[str]:
        for line, lists in earlier:
            under_way.append((line, lists))
            yield line

    for result in decoder.decode(lines(), nbest=decoder.config.settings.mbr_size, distinct=True):
        line, lists = under_way.popleft()
        yield line, [*lists, result.nbest]


def _consensus(lists: _Lists, scales: Sequence[float]) -> Translation:
    posteriors: defaultdict[str, float] = defaultdict(float)
    first_with: dict[str, Translation] = {}
    for translations, scale in zip(lists, scales, strict=True):
        best = max(scale * translation.score for translation in translations)
        weights = [math.exp(scale * translation.score - best) for translation in translations]
        total = sum(weights)
        for translation, weight in zip(translations, weights, strict=True):
            if weight / total > 0:
                posteriors[translation.text] += weight / total
                first_with.setdefault(translation.text, translation)
    gains = expected_bleu(list(posteriors), list(map(math.log, posteriors.values())), 1)
    return list(first_with.values())[gains.index(max(gains))]
