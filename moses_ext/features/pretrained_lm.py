"""A pretrained causal language model, which ranks finished translations again."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from moses_ext.features.feature import Feature, Loader
from moses_ext.features.hooks import Rescorer
from moses_ext.features.line import FeatureLine
from moses_ext.neural.pretrained_lm import PretrainedLm
from moses_ext.text import unescape

if TYPE_CHECKING:
    from moses_ext.decoder import Translation


@dataclass(frozen=True, kw_only=True)
class PretrainedLmFeature(Rescorer):
    """Its scores are the log probability of the detokenised text, and the number of words."""

    type = "PretrainedLM"
    first_weights = (0.3, 0.8)
    is_repeatable = is_tuned_last = True

    model: str  # a folder, or a name on the hub
    language: str
    size: int = 20

    @classmethod
    def read(cls, line: FeatureLine) -> Feature:
        return cls(
            model=line.take("model").text,
            language=line.take("language", "en").text,
            size=line.take("list-size", str(cls.size)).integer(1, 100_000),
            **line.common(len(cls.first_weights)),
        )

    def arguments(self) -> dict[str, object]:
        return {"model": self.model, "language": self.language, "list-size": self.size}

    @property
    def list_size(self) -> int:
        return self.size

    def load(self, loader: Loader) -> PretrainedLm:
        # A model folder may be someone else's, so what it names is never fetched unasked.
        return PretrainedLm(self.model, may_download=False)

    def rescore(
        self, loaded: PretrainedLm, sources: Sequence[list[str]], lists: Sequence[Sequence["Translation"]]
    ) -> Iterator["array[float]"]:
        from moses_ext.text.detokenizing import detokenize  # its patterns are slow to compile

        for source, translations in zip(sources, lists, strict=True):
            sentences = [list(map(unescape, each._words())) for each in translations]
            texts = [detokenize(words, self.language) for words in sentences]
            scores = (
                loaded.log_probabilities([text[:1].upper() + text[1:] for text in texts]) if source else []
            )
            if not any(scores):  # the line is empty, or too long for the model
                yield array("f", [0, 0] * len(texts))
                continue
            yield array(
                "f", (value for row in zip(scores, map(len, sentences), strict=True) for value in row)
            )
