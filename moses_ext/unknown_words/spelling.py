"""Small edits that leave a word's translation as it was, learned from the lexicon (after Habash 2008).

They stand for variant letters, typing errors and affixes alike. In an edit, a space is the word's edge.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations

from moses_ext.text import StrPath, TextFile, write_atomically
from moses_ext.text.records import read_record
from moses_ext.unknown_words.lexicon import MOST_TRIALS, STEM, Lexicon, script_of

FORMAT_VERSION = 1

_LONGEST_AFFIX = 3
_MOST_SYNONYMS = 40  # a translation of more words, such as "the", says nothing of their meaning
_LEAST_EXAMPLES = 4
_PRIOR_FAILURES = 2
_LEAST_RELIABILITY = 0.05

Edit = tuple[str, str]


@dataclass(frozen=True)
class _Saved:
    script: str
    edits: list[tuple[str, str, float]]

    def __post_init__(self) -> None:
        if not all(0 < share <= 1 for _, _, share in self.edits):
            raise ValueError


class Speller:
    """`edits` are what to replace, by what, and the share of cases in which that keeps the translation."""

    def __init__(self, edits: Iterable[tuple[str, str, float]], script: str) -> None:
        self.script = script
        self._edits: dict[str, dict[str, float]] = {}
        for old, new, reliability in edits:
            self._edits.setdefault(old, {})[new] = reliability

    def respellings(self, word: str) -> dict[str, float]:
        """What one edit can make of the word, each with the reliability of the best such edit."""
        found: dict[str, float] = {}
        for (old, new), other in self.apply(word):
            found[other] = max(found.get(other, 0), self._edits[old][new])
        return found

    def apply(self, word: str) -> Iterator[tuple[Edit, str]]:
        """Each edit that leaves more than half of the word, with its result."""
        padded, most = f" {word} ", min(_LONGEST_AFFIX, (len(word) - 1) // 2)
        spans = [(0, 1 + size) for size in range(1, most + 1)]
        spans += [(len(padded) - 1 - size, len(padded)) for size in range(1, most + 1)]
        if most:
            spans += [
                (i, i + size) for i in range(1, len(padded)) for size in (0, 1) if i + size < len(padded)
            ]
        for start, end in spans:
            old, before, after = padded[start:end], padded[1:start], padded[end:-1]
            for new in self._edits.get(old, ()):
                yield (old, new), before + new.strip(" ") + after

    def save(self, path: StrPath) -> None:
        edits = [[old, *edit] for old, edits in sorted(self._edits.items()) for edit in sorted(edits.items())]
        content = {"format_version": FORMAT_VERSION, "script": self.script, "edits": edits}
        with write_atomically(path) as stream:
            stream.write(json.dumps(content, ensure_ascii=False).encode() + b"\n")

    @classmethod
    def load(cls, file: TextFile) -> "Speller":
        saved = read_record(file, _Saved, "copy the model again, or train it again", FORMAT_VERSION)
        return cls(saved.edits, saved.script)

    def __len__(self) -> int:
        return sum(map(len, self._edits.values()))


def learn_spelling(lexicon: Lexicon) -> Speller:
    """Proposes the edits that join words of one meaning, then tries each on every word."""
    synonyms = defaultdict(set)
    for word, targets in lexicon.translations.items():
        for target in targets:
            synonyms[target[:STEM]].add(word)
    groups = [words for words in synonyms.values() if len(words) <= _MOST_SYNONYMS]
    pairs = {
        (word, other)
        for words in groups
        for word, other in permutations(words, 2)
        if word[0] == other[0] or word[-1] == other[-1]
    }
    proposed = Counter(edit for pair in pairs for edit in _edits_between(*pair))
    fixed = {None, lexicon.script, "CJK"}  # to change a digit or a Chinese character is to change the meaning
    on_trial = Speller(
        [
            (old, new, 1)
            for (old, new), count in proposed.items()
            if count >= _LEAST_EXAMPLES and fixed.isdisjoint(map(script_of, (old + new).replace(" ", "")))
        ],
        lexicon.script,
    )

    tried: Counter[Edit] = Counter()
    kept: Counter[Edit] = Counter()
    known = sorted(lexicon.translations)
    for word in known[:: 1 + len(known) // MOST_TRIALS]:
        for edit, other in {result for result in on_trial.apply(word) if result[1] in lexicon.translations}:
            tried[edit] += 1
            kept[edit] += (word, other) in pairs
    shares = {edit: round(kept[edit] / (count + _PRIOR_FAILURES), 4) for edit, count in tried.items()}
    return Speller(
        [(*e, share) for e, share in shares.items() if share >= _LEAST_RELIABILITY], lexicon.script
    )


def _shared_start(word: str, other: str) -> int:
    shortest = min(len(word), len(other))
    return next((i for i in range(shortest) if word[i] != other[i]), shortest)


def _edits_between(word: str, other: str) -> Iterator[Edit]:
    start = _shared_start(word, other)
    end = _shared_start(word[start:][::-1], other[start:][::-1])
    old, new = word[start : len(word) - end], other[start : len(other) - end]
    size = max(len(old), len(new))
    if 2 * len(old) >= len(word) or len(word) < 3:
        return
    if size == 1:
        yield old, new
    if old and size <= _LONGEST_AFFIX and not (start and end):
        yield (f"{old} ", f"{new} ") if start else (f" {old}", f" {new}")
