"""How far a decoder must be allowed to jump, to find the word order of a corpus."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median_high

_SHARE = 0.98  # of the jumps. The longest are mostly errors of alignment.
_LEAST, _MOST = 6, 20  # Moses' default, and where search errors outweigh the gain
_FEWEST_LINKS = 4  # shorter lines are mostly dictionary entries


def distortion_limit(alignments: Iterable[Sequence[tuple[int, int]]]) -> int:
    """Each alignment has its links with the source first."""
    counts = Counter(jump for links in alignments if len(links) >= _FEWEST_LINKS for jump in _jumps(links))
    for limit in range(_LEAST, _MOST):
        if sum(count for jump, count in counts.items() if jump <= limit) >= _SHARE * counts.total():
            return limit
    return _MOST


def _jumps(links: Sequence[tuple[int, int]]) -> Iterator[int]:
    """From the source word of each linked target word to that of the next."""
    sources: defaultdict[int, list[int]] = defaultdict(list)
    for source, target in links:
        sources[target].append(source)
    places = [-1, *(median_high(sources[target]) for target in sorted(sources))]
    return (abs(after - before - 1) for before, after in pairwise(places))
