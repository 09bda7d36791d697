"""How a model's text is prepared on the way in, and finished on the way out."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from moses_ext.errors import input_error
from moses_ext.text import StrPath, escape, split_words, unescape
from tartib.model.manifest import CONFIG, MANIFEST, MANIFEST_REMEDY, cache_folder, folder_of, read_manifest

if TYPE_CHECKING:
    from moses_ext.recasing.recaser import Recaser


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
        from moses_ext.recasing.recaser import Recaser

        return Recaser(self.folder, cache=cache_folder(self.folder))


def cased_tokens(line: str, language: str) -> str:
    from moses_ext.text.languages import tokenize

    return escape(" ".join(tokenize(line, language)))


def load_processing(model: StrPath) -> Processing:
    """That of a model folder or a moses.ini. A model that Tartib did not train takes tokenised text."""
    folder = folder_of(model)
    if not (folder / MANIFEST).exists():
        from moses_ext.recasing.recaser import FORMS

        if (folder / FORMS).exists() and (folder / CONFIG).exists():
            raise input_error(folder / MANIFEST, None, "a model of raw text needs this file", MANIFEST_REMEDY)
        return Processing()
    match read_manifest(folder).settings:
        case {"tokenized": True} | {"system": str()}:  # the latter is for word ordering
            return Processing()
        case {"tokenized": False, "source_lang": str(source_lang), "target_lang": str(target_lang)}:
            return RawProcessing(folder, source_lang, target_lang)
    raise input_error(folder / MANIFEST, None, "damaged", MANIFEST_REMEDY)
