"""Transliteration, learned from the names and loan words in the corpus (Durrani et al. 2014).

The model is an ARPA file whose words are units like `ش:sh`, a source letter and the letters that spell it.
"""

from itertools import accumulate, dropwhile, pairwise, takewhile
from pathlib import Path

from moses_ext.lm.model import load_native
from moses_ext.scratch import scratch_corpus
from moses_ext.text import StrPath, TextFile, split_words
from moses_ext.unknown_words import _native
from moses_ext.unknown_words.lexicon import Lexicon, script_of

_ORDER = 4
_ITERATIONS = 12
_MOST_CANDIDATES = 150_000
_LEAST_PAIRS = 200  # fewer give a model that spells most names wrongly
_BEAM = 100


class Transliterator:
    def __init__(self, file: TextFile, cache: StrPath | None) -> None:
        model = load_native(file, cache)
        lines = dropwhile(lambda line: line.strip() != "\\1-grams:", file.lines())
        next(lines, None)
        unigrams = map(split_words, takewhile(lambda line: not line.startswith("\\"), lines))
        self._native = _native.Transliterator(model, [fields[1] for fields in unigrams if fields])

    def spellings(self, word: str) -> list[tuple[str, float]]:
        """The likeliest first, with the natural logarithms of their probabilities."""
        return self._native.spell(list(word), _BEAM)


def mine(lexicon: Lexicon) -> list[list[str]]:
    """The units of each word pair that is a transliteration."""
    likeliest_first = sorted(
        (-probability, source, target)
        for source, targets in lexicon.translations.items()
        if len(source) > 1 and not {None, lexicon.script} & set(map(script_of, source))
        for target, probability in targets.items()
        if set(map(script_of, target)) == {lexicon.script}
        and max(3, len(source) // 2) <= len(target) <= _native.LONGEST_SPELLING * len(source)
    )
    pairs = [(source, target) for _, source, target in likeliest_first[:_MOST_CANDIDATES]]
    letters = [(list(map(ord, source)), list(map(ord, target))) for source, target in pairs]
    return [
        [f"{f}:{target[i:j]}" for f, (i, j) in zip(source, pairwise(accumulate([0, *lengths])), strict=True)]
        for (source, target), lengths in zip(
            pairs, _native.mine_transliterations(letters, _ITERATIONS), strict=True
        )
        if lengths
    ]


def train_transliterator(lexicon: Lexicon, path: Path) -> int:
    """Returns how many pairs it learned from. With too few that is 0, and nothing is written."""
    from moses_ext.kneser_ney.estimation import estimate_lm

    words = mine(lexicon)
    if len(words) < _LEAST_PAIRS:
        return 0
    estimate_lm(scratch_corpus(map(" ".join, words), path.parent), path, order=_ORDER, threads=1)
    return len(words)
