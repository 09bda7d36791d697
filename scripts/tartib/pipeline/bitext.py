"""The parallel corpus that a command is given: one or several, each in two files or in one."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from moses_ext.errors import TartibError, input_error
from moses_ext.text import check_parallel
from moses_ext.text.columns import read_columns
from moses_ext.text.language_codes import UNDETERMINED, language_code
from moses_ext.text.reading import Peeked, StrPath, starts_xml
from moses_ext.text.sentences import FileOrSentences
from moses_ext.text.tmx import TranslationMemory
from tartib.options.shared import Corpora, Paths
from tartib.pipeline.inputs import Inputs, Text, each_text, listed, write_copy


class Sides(NamedTuple):
    source: Text
    target: Text
    source_lang: str | None
    """If it was given, or a file names it."""
    links: Text | None = None


@dataclass
class Bitext:
    """The options that name the corpus. The constructor refuses those that do not go together."""

    source: Corpora | None
    target: Corpora | None
    parallel: Paths | None = None
    source_lang: str | None = None
    target_lang: str = "en"
    alignment: Corpora | None = None

    def __post_init__(self) -> None:
        self._sources, self._targets = each_text(self.source), each_text(self.target)
        self._alignments = each_text(self.alignment)
        self._parallels = listed(self.parallel or ())
        sources, targets, alignments = map(len, (self._sources, self._targets, self._alignments))
        corpora = sources + len(self._parallels)
        if not corpora or bool(sources) != bool(targets):
            raise TartibError(
                "a corpus is two files or one; give either --source and --target, or --parallel"
            )
        if sources != targets:
            raise TartibError(f"{sources} --source but {targets} --target; give both for each corpus")
        if alignments not in (0, 1, corpora):
            raise TartibError(
                f"{alignments} --alignment for {corpora} {'corpus' if corpora == 1 else 'corpora'}; "
                "give one for each, or join two directions with tartib align --forward and --reverse"
            )
        for language in filter(None, (self.source_lang, self.target_lang)):
            language_code(language)

    @property
    def name(self) -> str:
        """For a message about the source side, before it is read."""
        first = [*self._sources, *self._parallels][0]
        return os.fspath(first) if isinstance(first, str | os.PathLike) else "source"

    def add_to(self, inputs: Inputs) -> Sides:
        """All the corpora as one: first those in two files, and then those in one, in the order given."""
        sources, targets = _open(inputs, "source", self._sources), _open(inputs, "target", self._targets)
        alignments = _open(inputs, "alignment", self._alignments)
        corpora = [Sides(*sides, self.source_lang) for sides in zip(sources, targets, strict=True)]
        corpora += (self._split(inputs, path) for path in self._parallels)
        for corpus in corpora:
            _check_lengths(corpus.source, corpus.target)
        source = inputs.join("source", [corpus.source for corpus in corpora])
        target = inputs.join("target", [corpus.target for corpus in corpora])
        whole = Sides(source, target, _common_language(corpora))
        if not alignments:
            return whole
        for corpus, links in zip(corpora if alignments[1:] else [whole], alignments, strict=True):
            _check_lengths(corpus.source, links)
        return whole._replace(links=inputs.join("alignment", alignments))

    def _split(self, inputs: Inputs, path: StrPath) -> Sides:
        file, language = Peeked(inputs.open_file(path)), self.source_lang
        read = TranslationMemory if file.head and starts_xml(file.head[0]) else read_columns
        pairs = read(file, language, self.target_lang)
        source, target = (inputs.new_text(f"{file.name} ({role})") for role in ("source", "target"))
        with write_copy(source) as sources, write_copy(target) as targets:
            for pair in pairs:
                sources.write(f"{pair[0]}\n".encode())
                targets.write(f"{pair[1]}\n".encode())
        if isinstance(pairs, TranslationMemory) and pairs.source_lang != UNDETERMINED:
            language = pairs.source_lang
        return Sides(source, target, language)


def _open(inputs: Inputs, role: str, texts: Sequence[FileOrSentences]) -> list[Text]:
    return [inputs.open(f"{role}[{index}]" if texts[1:] else role, text) for index, text in enumerate(texts)]


def _check_lengths(*texts: Text) -> None:
    check_parallel({text.name: text.line_count for text in texts})


def _common_language(corpora: Sequence[Sides]) -> str | None:
    names = {language_code(each.source_lang): each.source.name for each in corpora if each.source_lang}
    if len(names) > 1:
        (first, first_name), (second, second_name), *_ = names.items()
        problem = f"is in '{second}', but {first_name} is in '{first}'"
        raise input_error(second_name, None, problem, "give corpora of one pair of languages")
    return next(iter(names), None)
