"""The texts that steps of training read. A step is known by the hashes of its texts."""

import codecs
import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, TypeGuard, TypeVar

from moses_ext.errors import TartibError
from moses_ext.text import Corpus, StrPath, TextFile, check_parallel, write_atomically
from moses_ext.text._native import count_lines
from moses_ext.text.columns import read_columns
from moses_ext.text.language_codes import UNDETERMINED, language_code
from moses_ext.text.reading import Peeked, starts_xml
from moses_ext.text.sentences import FileOrSentences, Sentences
from moses_ext.text.tmx import TranslationMemory
from tartib.options.shared import Paths as Paths
from tartib.options.shared import Texts

_Item = TypeVar("_Item")


class Text(TextFile):
    """A file that can be read any number of times. A pipe is first copied to the folder `scratch`."""

    def __init__(self, path: StrPath, scratch: Path, *, encoding: str = "utf-8", name: str = "") -> None:
        super().__init__(path, encoding)
        self.check_exists()
        self.name = name or self.name
        self._scratch = scratch

    def blocks(self) -> Iterator[bytes]:
        return self._copy.blocks() if self._copy else super().blocks()

    @property
    def sha256(self) -> str:
        """Of the text as UTF-8 with LF line ends."""
        return self._summary[0]

    @property
    def line_count(self) -> int:
        return self._summary[1]

    @cached_property
    def corpus(self) -> Corpus:
        return Corpus(self, os.fspath(self._scratch))

    @cached_property
    def _summary(self) -> tuple[str, int]:
        digest, lines = hashlib.sha256(), 0
        for block in self.blocks():
            digest.update(block)
            lines += count_lines(block)
        return digest.hexdigest(), lines

    @cached_property
    def _copy(self) -> TextFile | None:
        if self.path != "-" and Path(self.path).is_file():
            return None
        path = self._scratch / f"pipe-{hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]}"
        with _write_copy(path) as stream:
            stream.writelines(super().blocks())
        return TextFile(path)


@dataclass(frozen=True)
class Bitext:
    """A parallel corpus as the user gives it: two sides or one file. Any other mixture is refused."""

    source: FileOrSentences | None
    target: FileOrSentences | None
    parallel: StrPath | None
    source_lang: str | None
    target_lang: str

    def __post_init__(self) -> None:
        sides = sum(map(is_given, (self.source, self.target)))
        if sides != (0 if self.parallel else 2):
            raise TartibError(
                "the corpus is two files or one; give either --source and --target, or --parallel"
            )
        for language in filter(None, (self.source_lang, self.target_lang)):
            language_code(language)


class Inputs:
    """The user's files and lists of sentences, by their roles. A missing file is refused as it is added."""

    def __init__(self, encoding: str, scratch: Path) -> None:
        self._encoding = encoding
        self._scratch = scratch
        self._texts: dict[str, Text] = {}
        self._opened: dict[str, Text] = {}

    def add(self, role: str, given: FileOrSentences) -> Text:
        if isinstance(given, str | os.PathLike):
            self._texts[role] = self._open(given)
        else:
            self._texts[role] = self._saved(Sentences(given, role))
        return self._texts[role]

    def add_optional(self, role: str, given: FileOrSentences | None) -> Text | None:
        return self.add(role, given) if is_given(given) else None

    def add_sides(self, corpus: Bitext) -> tuple[tuple[Text, Text], str | None]:
        """The source and the target, and the source's language if it was given or the file names it."""
        language = corpus.source_lang
        if is_given(corpus.source) and is_given(corpus.target):
            self.add("source", corpus.source)
            self.add("target", corpus.target)
        elif corpus.parallel:
            file = Peeked(self._open(corpus.parallel))
            read = TranslationMemory if file.head and starts_xml(file.head[0]) else read_columns
            pairs = read(file, language, corpus.target_lang)
            paths = {role: self._scratch / f"parallel.{role}" for role in ("source", "target")}
            with _write_copy(paths["source"]) as sources, _write_copy(paths["target"]) as targets:
                for source, target in pairs:
                    sources.write(f"{source}\n".encode())
                    targets.write(f"{target}\n".encode())
            for role, path in paths.items():
                self._texts[role] = Text(path, self._scratch, name=f"{file.name} ({role})")
            if isinstance(pairs, TranslationMemory) and pairs.source_lang != UNDETERMINED:
                language = pairs.source_lang
        return (self._texts["source"], self._texts["target"]), language and language_code(language)

    def add_all(self, role: str, texts: Texts) -> list[Text]:
        return [self.add(f"{role} {number}", text) for number, text in enumerate(listed(texts), 1)]

    def hashes(self) -> dict[str, str]:
        """Reads all the files, and so finds those that are damaged, in another encoding, or too short."""
        if corpus := [self._texts[role] for role in ("source", "target", "alignment") if role in self._texts]:
            check_parallel({text.name: text.line_count for text in corpus})
        return {role: text.sha256 for role, text in self._texts.items()}

    def _open(self, path: StrPath) -> Text:
        if (name := os.fspath(path)) not in self._opened:
            self._opened[name] = Text(path, self._scratch, encoding=self._encoding)
        elif name == "-":
            raise TartibError("standard input can be read only once; give the other files by name")
        return self._opened[name]

    def _saved(self, sentences: Sentences) -> Text:
        """Steps read a file, as they may run in another process."""
        sentences.refuse_file_names("give the path of one file, outside any list")
        path = self._scratch / f"given.{sentences.name}"
        with _write_copy(path) as stream:
            stream.writelines(sentences.blocks())
        return Text(path, self._scratch, name=sentences.name)


def is_given(text: FileOrSentences | None) -> TypeGuard[FileOrSentences]:
    """An empty path counts as none. An empty list does not, and an array has no truth value."""
    return bool(text) if isinstance(text, str) else text is not None


@contextmanager
def _write_copy(path: Path) -> Iterator[IO[bytes]]:
    """For decoded text. The mark keeps its first line from being taken to declare an encoding."""
    with write_atomically(path) as stream:
        stream.write(codecs.BOM_UTF8)
        yield stream


def file_sha256(path: StrPath) -> str:
    """Of the bytes of a file that is not text."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def listed(paths: StrPath | Sequence[_Item]) -> list[StrPath | _Item]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)
