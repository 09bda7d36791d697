"""What the decoder returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from moses_ext.decoder import _native, output
from moses_ext.decoder.config import Config
from moses_ext.tables.lines import read_links
from moses_ext.text import restore, split_words

Orientation = Literal["monotone", "swap", "discontinuous"]
_ORIENTATIONS: tuple[Orientation, ...] = ("monotone", "swap", "discontinuous", "discontinuous")


@dataclass(frozen=True, kw_only=True)
class Phrase:
    """The translation of the source words from `start` up to but not including `end`."""

    start: int
    end: int
    factors: Mapping[int, tuple[str, ...]]  # of each target word; factor 0 is the words themselves
    orientation: Orientation  # to the phrase before
    links: tuple[tuple[int, int], ...]  # source and target positions within the phrase
    unknown: bool  # the source word was passed through

    @property
    def words(self) -> tuple[str, ...]:
        return self.factors[min(self.factors)]


class Translation:
    """One derivation of a translation. `str()` gives its text."""

    _source: Sequence[str] | None = None  # the words that its phrases count, if they are not the line's own

    def __init__(self, native: _native.Translation, config: Config) -> None:
        self._native = native
        self._config = config

    @property
    def text(self) -> str:
        return output.words_of(self._native, self._config)[:-1]

    @property
    def score(self) -> float:
        """The model score: the weighted sum of the features."""
        return self._native.values.score

    @property
    def features(self) -> dict[str, list[float]]:
        """The unweighted values, by the feature's name."""
        values = iter(self._native.values.dense)
        return {f.name: [next(values) for _ in f.weights] for f in self._config.features if f.weights}

    @property
    def sparse_features(self) -> dict[str, float]:
        """The values that have names in place of positions, such as `TM0_key`."""
        return self._native.values.sparse

    @property
    def phrases(self) -> list[Phrase]:
        """In target order."""
        return [_phrase(phrase) for phrase in self._native.phrases]

    def moses_line(self) -> str:
        """As Moses prints its best translation."""
        return output.best_line(self._native, self._config)

    def nbest_line(self, sentence_id: int) -> str:
        """The entry for an n-best list in Moses' format."""
        return output.nbest_line(self._native, self._config, sentence_id)

    def alignment_line(self) -> str:
        """The word links, like `0-0 2-1 `."""
        return output.alignment_line(self._native)

    def _sentences(self) -> list["Translation"]:
        """Those that it was put together from."""
        return [self]

    def _words(self) -> list[str]:
        """Unlike the text, they do not depend on the switches that shape the output."""
        return list(map(restore, self._protected_words()))

    def _protected_words(self) -> list[str]:
        tokens = split_words(" ".join(phrase.text for phrase in self._native.phrases))
        return [token.partition("|")[0] for token in tokens]

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Translation {self.text!r}, score {self.score:g}>"


def _phrase(native: _native.TranslatedPhrase) -> Phrase:
    tokens = [token.split("|") for token in split_words(native.text)]
    return Phrase(
        start=native.start,
        end=native.end,
        factors={
            factor: tuple(restore(token[i]) if i < len(token) else "" for token in tokens)
            for i, factor in enumerate(native.factors)
        },
        orientation=_ORIENTATIONS[native.orientation],
        links=tuple(read_links(native.links)),
        unknown=native.unknown,
    )
