"""The parallel corpus that a command is given: one or several, each in two files or in one."""

import logging
import os
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from moses_ext.corpora.giza import GizaAlignment, is_giza
from moses_ext.corpora.languages import Languages
from moses_ext.corpora.parallel import read_pairs
from moses_ext.errors import TartibError, input_error
from moses_ext.text import StrPath, check_parallel
from moses_ext.text.language_codes import language_code
from moses_ext.text.sentences import FileOrSentences
from tartib.model.updates import UPDATES, AddedPair, latest_pairs
from tartib.options.shared import Corpora, Paths
from tartib.pipeline.inputs import Inputs, Text, each_text, listed, write_copy

_log = logging.getLogger(__name__)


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
        self._of_giza: list[tuple[GizaAlignment, int, int]] = []  # each with the range of its pairs
        self.target_sides: list[Text] = []  # of each corpus, once they are added to the inputs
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
        corpora = [
            self._two_files(inputs, _index(number, self._sources), source, target)
            for number, (source, target) in enumerate(zip(self._sources, self._targets, strict=True))
        ]
        alignments = [
            inputs.open(f"alignment{_index(number, self._alignments)}", alignment)
            for number, alignment in enumerate(self._alignments)
        ]
        corpora += (self._one_file(inputs, path) for path in self._parallels)
        for corpus in corpora:
            _check_lengths(corpus.source, corpus.target)
        source = inputs.join("source", [corpus.source for corpus in corpora])
        self.target_sides = [corpus.target for corpus in corpora]
        target = inputs.join("target", self.target_sides)
        whole = Sides(source, target, _common_language(corpora))
        if not alignments:
            return whole
        parts: list[Text] = []
        for corpus, links in zip(corpora if alignments[1:] else [whole], alignments, strict=True):
            if is_giza(links):
                giza = GizaAlignment.of_corpus(links, corpus.source, corpus.target)
                start, count = sum(part.line_count for part in parts), corpus.source.line_count
                self._of_giza.append((giza, start, start + count))
                _log.info("%s has one direction's links; tartib align can join two", links.name)
                links = inputs.saved_lines(giza.lines(), f"{links.name} (links)")
            _check_lengths(corpus.source, links)
            parts.append(links)
        return whole._replace(links=inputs.join("alignment", parts))

    def check_tokens(self, sources: Iterable[str], targets: Iterable[str]) -> None:
        """That alignments which have their own words have those of these lines, of all the corpora."""
        pairs, done = zip(sources, targets, strict=True), 0
        for giza, start, end in self._of_giza:
            own = islice(pairs, start - done, end - done)
            giza.check_words(own)
            deque(own, maxlen=0)
            done = end

    def _two_files(self, inputs: Inputs, index: str, *sides: FileOrSentences) -> Sides:
        source, target = inputs.open_together({f"source{index}": sides[0], f"target{index}": sides[1]})
        return Sides(source, target, self.source_lang)

    def _one_file(self, inputs: Inputs, path: StrPath) -> Sides:
        file = inputs.open_file(path)
        languages = Languages(file.name, self.source_lang, self.target_lang)
        source, target = (inputs.new_text(f"{file.name} ({role})") for role in ("source", "target"))
        with write_copy(source) as sources, write_copy(target) as targets:
            for pair in read_pairs(file, languages):
                sources.write(f"{pair[0]}\n".encode())
                targets.write(f"{pair[1]}\n".encode())
        return Sides(source, target, self.source_lang or languages.source)


def with_added_pairs(sides: Sides, added: Sequence[AddedPair], inputs: Inputs) -> Sides:
    """The corpus, and then the pairs that were `added` to its model."""
    if not (pairs := latest_pairs(added)):
        return sides
    _log.info("Adding the %s pair(s) of %s to the corpus", f"{len(pairs):,}", UPDATES)

    def joined(role: str, text: Text, lines: Iterable[str]) -> Text:
        return inputs.join(role, [text, inputs.saved_lines(lines, f"{UPDATES} ({role})")])

    return sides._replace(
        source=joined("source", sides.source, (pair.source for pair in pairs)),
        target=joined("target", sides.target, (pair.target for pair in pairs)),
        links=sides.links and joined("alignment", sides.links, (pair.links for pair in pairs)),
    )


def _index(number: int, texts: Sequence[object]) -> str:
    """For the name of one of several lists."""
    return f"[{number}]" if len(texts) > 1 else ""


def _check_lengths(*texts: Text) -> None:
    check_parallel({text.name: text.line_count for text in texts})


def _common_language(corpora: Sequence[Sides]) -> str | None:
    names = {language_code(each.source_lang): each.source.name for each in corpora if each.source_lang}
    if len(names) > 1:
        (first, first_name), (second, second_name), *_ = names.items()
        problem = f"is in '{second}', but {first_name} is in '{first}'"
        raise input_error(second_name, None, problem, "give corpora of one pair of languages")
    return next(iter(names), None)
