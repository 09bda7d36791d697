"""A list of sentences that stands in for a text file."""

import os
import re
from collections.abc import Iterable, Iterator

from moses_ext.errors import input_error
from moses_ext.text.given import without_line_end
from moses_ext.text.reading import StrPath, TextFile
from moses_ext.text.segments import Segments, split_choice

FileOrSentences = StrPath | Iterable[str]
"""A `str` is always a path. Any other iterable is read once, to its end."""

_BLOCK_LINES = 5000
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class Sentences(TextFile):
    """Reads as would a file with one of `sentences` on each line. Errors call it `name`."""

    def __init__(self, sentences: Iterable[str], name: str) -> None:
        super().__init__(os.devnull)
        self.name = name
        self._sentences = [self._checked(text, number) for number, text in enumerate(sentences, 1)]

    def blocks(self) -> Iterator[bytes]:
        for start in range(0, len(self._sentences), _BLOCK_LINES):
            block = self._sentences[start : start + _BLOCK_LINES]
            yield "".join(f"{sentence}\n" for sentence in block).encode()

    def refuse_file_names(self, remedy: str) -> None:
        """For an argument where a caller may well have meant a list of files."""
        if self._sentences and all(map(os.path.isfile, self._sentences)):
            raise input_error(self.name, None, "a list of sentences that are all names of files", remedy)

    def _checked(self, text: str, number: int) -> str:
        sentence = without_line_end(text)
        if number == 1:
            sentence = sentence.removeprefix("\ufeff")  # the byte-order mark of the file that it came from
        if "\n" in sentence:
            raise input_error(self.name, number, "the sentence has a line break", "replace that with a space")
        if found := _NOT_TEXT.search(sentence):
            raise input_error(self.name, number, f"{found[0]!a} is not text", "remove it")
        return sentence


def open_text(given: FileOrSentences, encoding: str, name: str, role: str | None = None) -> TextFile:
    """`encoding` is for a file. `name` is the argument's, and errors call a list by it.

    `role`, by default `name`, tells which part of a test set in SGML or XML is meant. See `Segments`.
    """
    if isinstance(given, str | os.PathLike):
        path, choice = split_choice(given)
        return Segments(TextFile(path, encoding), role or name, choice)
    return Sentences(given, name)
