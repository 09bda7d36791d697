"""What the supertagger knows about a word: its vector from unlabelled text, and its spelling."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from reorder.network.layers import Floats, Ints
from reorder.parser.vectors import SCALE

_SPELLINGS = {
    **dict.fromkeys(["[", "{", "-lrb-", "-lsb-", "-lcb-"], "("),
    **dict.fromkeys(["]", "}", "-rrb-", "-rsb-", "-rcb-"], ")"),
    **dict.fromkeys(["``", "''", "“", "”"], '"'),
    **dict.fromkeys(["–", "—"], "--"),
    **dict.fromkeys(["£", "€", "¥"], "$"),
    "@-@": "-",
    "…": "...",
}
_CHARACTERS = str.maketrans("123456789‘’", "000000000''")
# Early Modern English, which news and web text teach nothing about.
_ARCHAIC = {
    **dict.fromkeys(["thou", "ye"], "you"),
    "thee": "him",
    "thy": "your",
    "thine": "your",
    "thyself": "yourself",
    "unto": "to",
    "whoso": "whoever",
    "o": "dear",
    "hath": "has",
    "hast": "have",
    "hadst": "had",
    "doth": "does",
    "dost": "do",
    "didst": "did",
    "shalt": "shall",
    "wilt": "will",
    "canst": "can",
    "mayest": "may",
    "wast": "were",
    "wert": "were",
    "saith": "says",
    "spake": "spoke",
    "shew": "show",
    "shewed": "showed",
    "begat": "fathered",
    "whosoever": "whoever",
    "whatsoever": "whatever",
    "wherefore": "therefore",
    "verily": "indeed",
    "thither": "there",
    "hither": "here",
    "whither": "where",
    "whence": "where",
    "nigh": "near",
}
_ARCHAIC_ENDINGS = [("eth", "es"), ("eth", "s"), ("est", "e"), ("est", "")]


def normalize(word: str) -> str:
    """Lower case, with one spelling for digits, brackets, quotes and dashes."""
    word = word.lower().translate(_CHARACTERS)
    return _SPELLINGS.get(word) or _ARCHAIC.get(word, word)


def _spelling_features(form: str) -> list[str]:
    shape = re.sub(r"(.)\1+", r"\1", re.sub(r"[^\W\d]", "a", form[:30]))
    suffixes = [f"suffix{n} {form[-n:]}" for n in (1, 2, 3, 4)]
    return [f"word {form}", *suffixes, f"prefix {form[:3]}", f"shape {shape[:5]}"]


def frequent_features(words: Iterable[str]) -> list[str]:
    """The features that are worth an embedding. The first, which is empty, stands for all others."""
    counts: Counter[str] = Counter()
    for form, count in Counter(map(normalize, words)).items():
        counts.update(dict.fromkeys(_spelling_features(form), count))
    return ["", *(feature for feature, count in counts.most_common(12_000) if count >= 3)]


@dataclass
class Lexicon:
    words: list[str]
    """Commonest first."""
    vectors: NDArray[np.int8]
    features: list[str]
    embeddings: Floats

    def __post_init__(self) -> None:
        self._rank = {word: i for i, word in enumerate(self.words)}
        self._feature_ids = {feature: i for i, feature in enumerate(self.features)}
        self.look_up = lru_cache(200_000)(self._look_up)

    def _look_up(self, word: str) -> tuple[int, ...]:
        """The row of the word's vector (one past the last if it has none), then the ids of its features."""
        form, unknown = self._modernize(normalize(word)), len(self.words)
        row = self._rank.get(form, self._rank.get(form.rpartition("-")[2], unknown))
        return row, *(self._feature_ids.get(feature, 0) for feature in _spelling_features(form))

    def _modernize(self, form: str) -> str:
        """`cometh` becomes `comes`; `teeth`, which is commoner than `tees`, and `greatest` stay."""
        unknown = len(self.words)
        rank = self._rank.get(form, unknown)
        for old, new in _ARCHAIC_ENDINGS:
            if form.endswith(old) and (old == "eth" or rank == unknown):
                stem = form.removesuffix(old)
                for modern in (stem + new, re.sub(r"(.)\1$", r"\1", stem) + new):
                    if self._rank.get(modern, unknown) < rank:
                        return modern
        return form

    @cached_property
    def _padded_vectors(self) -> NDArray[np.int8]:
        return np.pad(self.vectors, ((0, 1), (0, 0)))

    def encode(self, ids: Ints) -> Floats:
        """The network's input for words whose results of `look_up` are the rows of `ids`."""
        vectors = self._padded_vectors[ids[:, 0]].astype(np.float32) / SCALE
        return np.concatenate([vectors, self.embeddings[ids[:, 1:].T].sum(axis=0)], axis=1)
