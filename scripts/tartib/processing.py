"""How a model's text is prepared on the way in, and finished on the way out."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from moses_ext.text import StrPath, escape, split_words, unescape
from tartib.manifest import CACHE, MANIFEST, read_manifest

if TYPE_CHECKING:
    from moses_ext.recasing import Recaser


class Processing:
    """For a model of tokenised text, which is left as it is."""

    @property
    def languages(self) -> tuple[str, ...]:
        """Those whose rules are applied. Models that agree in them have the same tokens."""
        return ()

    def source(self, line: str) -> str:
        """A line as the user has it, in the model's source tokens."""
        return line

    def target(self, line: str) -> str:
        """The same for the target side, such as a reference to tune on."""
        return line

    def output(self, tokens: str) -> str:
        """The decoder's output, as the user should see it."""
        return tokens


@dataclass(frozen=True)
class RawProcessing(Processing):
    """For a model of raw text, whose tokens are normalised, lowercased and escaped."""

    folder: Path
    source_lang: str
    target_lang: str

    @property
    def languages(self) -> tuple[str, ...]:
        return self.source_lang, self.target_lang

    def source(self, line: str) -> str:
        return cased_tokens(line, self.source_lang).lower()

    def target(self, line: str) -> str:
        return cased_tokens(line, self.target_lang).lower()

    def output(self, tokens: str) -> str:
        from moses_ext.text.detokenizing import detokenize

        return detokenize(list(map(unescape, self.recaser.recase(split_words(tokens)))), self.target_lang)

    @cached_property
    def recaser(self) -> "Recaser":
        from moses_ext.recasing import Recaser

        return Recaser(self.folder, cache=self.folder / CACHE)


def cased_tokens(line: str, language: str) -> str:
    from moses_ext.text.languages import tokenize

    return escape(" ".join(tokenize(line, language)))


def load_processing(model: StrPath) -> Processing:
    """That of a model folder or a moses.ini. A model that Tartib did not train takes tokenised text."""
    folder = Path(model) if Path(model).is_dir() else Path(model).parent
    if not (folder / MANIFEST).exists():
        return Processing()
    settings = read_manifest(folder).settings
    if settings.get("tokenized", True):
        return Processing()
    return RawProcessing(folder, settings["source_lang"], settings["target_lang"])
