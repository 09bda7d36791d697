"""System combination by minimum Bayes risk over the n-best lists of several decoders."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from moses_ext.decoder.decoder import Decoder, Result
from moses_ext.decoder.translation import Translation
from moses_ext.feed import Feed
from moses_ext.ini import Value
from moses_ext.lattice._native import expected_bleu

_Lists = list[list[Translation]]
_Found = tuple[str | Value, _Lists]  # a line, and its n-best list from each decoder so far


def combine_systems(decoders: Sequence[Decoder], lines: Iterable[str | Value]) -> Feed[Translation]:
    """For each line, the translation with the highest expected BLEU under the mean of their posteriors.

    Each decoder's `mbr-size` and `mbr-scale` give its list and its posterior.
    """
    found: Feed[_Found] = Feed.of(lines).map(lambda line: (line, []))
    for decoder in decoders:
        found = _add_list(decoder, found)
    scales = [decoder.config.settings.mbr_scale for decoder in decoders]
    return found.map(lambda item: _choose(item[1], scales))


def _add_list(decoder: Decoder, earlier: Feed[_Found]) -> Feed[_Found]:
    under_way: deque[_Found] = deque()

    def start(item: _Found) -> str | Value:
        under_way.append(item)
        return item[0]

    def finish(result: Result) -> _Found:
        line, lists = under_way.popleft()
        return line, [*lists, result.nbest]

    results = decoder.decode(earlier.map(start), nbest=decoder.config.settings.mbr_size, distinct=True)
    return results.map(finish)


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
