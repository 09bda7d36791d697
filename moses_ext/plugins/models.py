"""The kinds of model that a researcher can write in Python, and what they are given."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from moses_ext.plugins.finding import Plugin

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from moses_ext.decoder import Translation

Words = tuple[str, ...]
Links = tuple[tuple[int, int], ...]


class SentencePair(NamedTuple):
    """Of the training corpus, in tokens. A link is a source position and a target position."""

    source: Words
    target: Words
    links: Links


class PhrasePair(NamedTuple):
    """A translation of `sentence[start:end]`. The positions of its links are within the pair."""

    source: Words
    target: Words
    links: Links
    sentence: Words
    start: int
    end: int


class Candidate(NamedTuple):
    """A finished translation of the sentence `source`, in tokens."""

    source: Words
    target: Words
    translation: "Translation"


class Model(Plugin):
    """What all kinds share. The `key=value` words of its line reach the constructor as strings.

    Its `score` is called by one thread at a time, and never with an empty sentence. If it has only one
    weight, it may leave out the last axis of what it returns.
    """

    weights: Sequence[float] = (0.0,)
    """One for each of its scores: those that tuning sets out from."""

    def train(self, corpus: Iterable[SentencePair], path: Path) -> None:
        """Learns from `corpus`, which can be read many times, and writes the file `path`."""

    def load(self, path: Path) -> None:
        """Reads what `train` wrote."""


class PhraseFeature(Model):
    """Scores each translation option of a sentence."""

    def score(self, pairs: Sequence[PhrasePair]) -> "ArrayLike":
        """Returns the shape (pairs, weights)."""
        raise NotImplementedError("it has no method score")


class JumpFeature(Model):
    """Scores each step from one source phrase to the next."""

    def score(self, sentences: Sequence[Words]) -> Iterable["ArrayLike"]:
        """Returns the shape (n + 1, n, weights) for each sentence of n words.

        Cell (i, j) is for starting a phrase at word j when the last one ended before word i. The first phrase
        is scored in row 0, and a step with i equal to j is monotone.
        """
        raise NotImplementedError("it has no method score")


class WordPairFeature(Model):
    """Scores, for each two source words in different phrases, which is translated first."""

    def score(self, sentences: Sequence[Words]) -> Iterable["ArrayLike"]:
        """Returns the shape (n, n, weights) for each sentence of n words.

        Cell (i, j) is for translating word i at any time before word j.
        """
        raise NotImplementedError("it has no method score")


class Reranker(Model):
    """Scores finished translations, whichever search found them."""

    list_size: int = 100
    """How many distinct translations of each sentence it chooses among."""

    def score(self, candidates: Sequence[Candidate]) -> "ArrayLike":
        """Returns the shape (candidates, weights). Those of one sentence are next to each other."""
        raise NotImplementedError("it has no method score")
