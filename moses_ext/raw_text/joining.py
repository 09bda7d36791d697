"""One translation of a line from those of its sentences, in the words and positions of `tartib tokenize`."""

import heapq
from collections import Counter
from collections.abc import Sequence

from moses_ext.decoder import Translation, _native
from moses_ext.raw_text.filling import Word
from moses_ext.raw_text.lines import Sentence
from moses_ext.text import protect, split_words

_Path = tuple[Translation, "_Path"] | None


def best_combinations(lists: Sequence[Sequence[Translation]], size: int) -> list[list[Translation]]:
    """The best `size` ways to take a translation from each list. All are in order of score."""
    paths: list[tuple[float, _Path]] = [(0, None)]
    for found in lists:
        # The pair of ranks i and j, from 1, is behind i * j - 1 others.
        longer = [
            (score + each.score, (each, path))
            for rank, (score, path) in enumerate(paths, 1)
            for each in found[: size // rank]
        ]
        paths = heapq.nlargest(size, longer, key=lambda each: each[0])
    return [_unrolled(path) for _, path in paths]


def joined(
    sentences: Sequence[Sentence], parts: Sequence[Translation], filled: Sequence[Sequence[Sequence[Word]]]
) -> _native.Translation:
    """`filled` has the words of each phrase of each of the `parts`."""
    phrases = [
        _phrase(sentence, phrase, words)
        for sentence, part, by_phrase in zip(sentences, parts, filled, strict=True)
        for phrase, words in zip(part._native.phrases, by_phrase, strict=False)
    ]
    text = " ".join(protect(word.spelling) for by_phrase in filled for words in by_phrase for word in words)
    values = [part._native.values for part in parts]
    sparse: Counter[str] = Counter()
    for each in values:
        sparse.update(each.sparse)
    dense = [sum(column) for column in zip(*(each.dense for each in values), strict=True)]
    total = _native.FeatureValues(dense, dict(sparse), sum(each.score for each in values))
    return _native.Translation(text, phrases, total, any(part._native.is_proposed for part in parts))


def _phrase(
    sentence: Sentence, phrase: _native.TranslatedPhrase, words: Sequence[Word]
) -> _native.TranslatedPhrase:
    spans = sentence.spans[phrase.start : phrase.end]
    start, end = (spans[0].start, spans[-1].stop) if spans else (sentence.first_token, sentence.first_token)
    factors = ["".join(token.partition("|")[1:]) for token in split_words(phrase.text)]
    text = " ".join(
        protect(word.spelling) + ("" if word.origin is None else factors[word.origin]) for word in words
    )
    links = sorted((token - start, j) for j, word in enumerate(words) for token in word.links)
    written = " ".join(f"{i}-{j}" for i, j in links)
    return _native.TranslatedPhrase(
        start, end, phrase.orientation, text, phrase.factors, written, phrase.unknown, phrase.values
    )


def _unrolled(path: _Path) -> list[Translation]:
    parts = []
    while path:
        part, path = path
        parts.append(part)
    return parts[::-1]
