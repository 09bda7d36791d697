"""The texts that steps hand on to one another."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from moses_ext.phrases.aligned_corpus import AlignedCorpus
from moses_ext.raw_text import TEXT_VERSION
from tartib.pipeline.inputs import Text


@dataclass(frozen=True)
class Prepared:
    """Three forms of a text, line for line. If it came tokenised, they are all the same."""

    raw: Text
    cased: Text
    tokens: Text
    units: int = 0
    """How many of its tokens are protected."""

    @classmethod
    def as_it_is(cls, tokens: Text) -> Self:
        return cls(tokens, tokens, tokens)


@dataclass(frozen=True)
class AlignedText:
    source: Text
    target: Text
    links: Text
    is_cleaned: bool
    scratch: Path

    @cached_property
    def corpus(self) -> AlignedCorpus:
        corpora = self.source.corpus, self.target.corpus
        return AlignedCorpus(*corpora, self.links, self.scratch, cleaned=self.is_cleaned)


@dataclass(frozen=True)
class ParallelText:
    source: Text
    """Tokenised and clean."""
    target: Prepared
    links: Text
    source_lang: str | None
    scratch: Path
    before_cleaning: Text | None = None
    """The source side with the lines that cleaning emptied, if it was cleaned."""
    units: int = 0
    """Those of the source side."""
    has_classes: bool = False
    japanese_words: bool = False
    """Whether a side is Japanese that was cut into words."""

    @property
    def settings(self) -> dict[str, object]:
        """What translating needs to know of the way in which the text was prepared."""
        if self.target.raw is self.target.cased:
            return {"source_lang": self.source_lang}
        return {
            "source_lang": self.source_lang,
            "text_version": TEXT_VERSION,
            "has_classes": self.has_classes,
            "japanese_words": self.japanese_words or None,
        }

    @cached_property
    def aligned(self) -> AlignedText:
        """The part that steps learn from."""
        return AlignedText(
            self.source, self.target.tokens, self.links, bool(self.before_cleaning), self.scratch
        )
