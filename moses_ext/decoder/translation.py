"""What the decoder returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from moses_ext.decoder import _native
from moses_ext.decoder.features import Feature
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

    def __init__(self, native: _native.Translation, features: Sequence[Feature]) -> None:
        self._native = native
        self._features = features

    @property
    def text(self) -> str:
        return restore(self._native.text)

    @property
    def score(self) -> float:
        """The model score: the weighted sum of `features`."""
        return self._native.score

    @property
    def features(self) -> dict[str, list[float]]:
        """The unweighted values, by the feature's name."""
        values = iter(self._native.features)
        return {feature.name: [next(values) for _ in feature.weights] for feature in self._features}

    @property
    def phrases(self) -> list[Phrase]:
        """In target order."""
        return [_phrase(phrase) for phrase in self._native.phrases]

    def nbest_line(self, sentence_id: int) -> str:
        """The entry for an n-best list in Moses' format, with words spelled as in the phrase table."""
        scores = ""
        for feature, values in zip(self._features, self.features.values(), strict=True):
            shown = [
                f"{value:g}" for value, tuneable in zip(values, feature.tuneable, strict=True) if tuneable
            ]
            if shown:
                scores += f" {feature.name}= {' '.join(shown)}"
        text = self._native.text and self._native.text + " "
        return f"{sentence_id} ||| {text} |||{scores} ||| {self.score:g}"

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Translation {self.text!r}, score {self.score:g}>"


def _phrase(native: _native.TranslatedPhrase) -> Phrase:
    tokens = [token.split("|") for token in split_words(native.text)]
    links = (link.partition("-") for link in split_words(native.links))
    return Phrase(
        start=native.start,
        end=native.end,
        factors={
            factor: tuple(restore(token[i]) for token in tokens) for i, factor in enumerate(native.factors)
        },
        orientation=_ORIENTATIONS[native.orientation],
        links=tuple(sorted((int(source), int(target)) for source, _, target in links)),
        unknown=native.unknown,
    )
