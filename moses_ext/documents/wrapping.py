"""Breaking a subtitle into lines of about one length."""

import re
from bisect import bisect_left
from itertools import pairwise

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # Japanese and Chinese, which may be broken between characters
_GAP = rf" ++|(?<=[{_UNSPACED}，。、；：？！])(?=[{_UNSPACED}])"
# The French ` ?` and a closing tag stay with the word before them. A dash would look like a new speaker.
_NO_LINE_START = re.compile(r"[?!:;»%–—]|-(?!\d)|</")


def wrap(text: str, lines: int, markup: re.Pattern[str]) -> list[str]:
    """At most so many lines, none of them empty. `markup` is never broken, and has no width."""
    gaps = _gaps(text, markup)
    widths = [width for width, _, _ in gaps]
    total = len(markup.sub("", text))
    chosen = []
    first = 0  # of the gaps that are still free
    for line in range(1, lines):
        if first == len(gaps):
            break
        ideal = total * line / lines
        after = min(bisect_left(widths, ideal, first), len(gaps) - 1)
        before = max(first, after - 1)
        best = before if ideal - widths[before] <= widths[after] - ideal else after
        chosen.append(gaps[best])
        first = best + 1
    cuts = [(0, 0, 0), *chosen, (total, len(text), len(text))]
    return [text[start:end] for (_, _, start), (_, end, _) in pairwise(cuts)]


def _gaps(text: str, markup: re.Pattern[str]) -> list[tuple[int, int, int]]:
    """Where a line may end: the width up to there, and the start and end of the space that is dropped."""
    gaps, hidden = [], 0
    for found in re.finditer(f"(?P<markup>{markup.pattern})|{_GAP}", text):
        if found["markup"]:
            hidden += len(found[0])
            continue
        width = found.start() - hidden
        is_inside = width > 2 and found.end() < len(text)  # a speaker's dash is no line
        if is_inside and not _NO_LINE_START.match(text, found.end()):
            gaps.append((width, found.start(), found.end()))
    return gaps
