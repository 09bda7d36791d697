"""Tagging and parsing with a trained model."""

import os
from collections.abc import Sequence
from pathlib import Path

from moses_ext.errors import input_error
from moses_ext.text import StrPath
from synth.dependency._native import Model, Tree
from synth.dependency.forms import form_finder

ENGLISH = Path(__file__).with_name("english.bin")


class DependencyParser:
    def __init__(self, path: StrPath | None = None) -> None:
        """Loads a file that `train_parser` wrote, or by default the English model."""
        path = ENGLISH if path is None else path
        if not Path(path).is_file():
            raise input_error(path, None, "no such file", "give a model made by `tartib dep train`")
        self._model = Model.load(os.fspath(path))
        self._form = form_finder(self._model.language)

    @property
    def language(self) -> str:
        """The code of the language that it was trained on; `und` if that is not known."""
        return self._model.language

    def parse(self, words: Sequence[str]) -> Tree:
        """A projective tree over `words`, which may be in any case, and escaped or not.

        Any number of threads may parse at once.
        """
        return self._model.parse(words, [self._form(word) for word in words])
