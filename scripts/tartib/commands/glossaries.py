"""A glossary as the user gives it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, TextFile
from moses_ext.text.language_codes import UNDETERMINED

if TYPE_CHECKING:
    from moses_ext.raw_text.glossary import Glossary

GivenGlossary = StrPath | Mapping[str, str]
"""A file with a term and its translation in each row, or the translations by their terms."""


def load_glossary(given: GivenGlossary, languages: Sequence[str], encoding: str) -> "Glossary":
    """`languages` are the model's, if it has any. A file may be of any kind that --parallel takes."""
    from moses_ext.corpora.languages import Languages
    from moses_ext.corpora.parallel import read_pairs
    from moses_ext.raw_text.glossary import Glossary
    from moses_ext.scratch import temporary_folder
    from tartib.pipeline.inputs import Text

    source_lang, target_lang = languages or (UNDETERMINED, UNDETERMINED)
    if isinstance(given, Mapping):
        if not all(isinstance(text, str) for entry in given.items() for text in entry):
            raise TypeError("the terms of a glossary and their translations must be str")
        return Glossary(_checked(given.items(), "the glossary"), source_lang)
    if given == "-":
        raise TartibError("standard input is the text to translate; give --glossary a file")
    with temporary_folder() as scratch:  # a pipe can be read only once
        file: TextFile = Text(given, scratch, encoding=encoding)
        pairs = read_pairs(file, Languages(file.name, source_lang, target_lang))
        return Glossary(_checked(pairs, file.name), source_lang)


def _checked(pairs: Iterable[tuple[str, str]], name: str) -> Iterable[tuple[str, str]]:
    for source, target in pairs:
        source, target = source.strip(), " ".join(target.strip().splitlines())
        if source and target:
            yield source, target
        elif source or target:
            problem = f"'{source}' has no translation" if source else f"'{target}' translates no term"
            raise input_error(name, None, problem, "fill in the row, or remove it")
