"""An ARPA language model, ready to score."""

from collections.abc import Iterable
from pathlib import Path

from moses_ext.cache import load_compiled
from moses_ext.errors import TartibError, input_error
from moses_ext.lm import _native
from moses_ext.text import StrPath, TextFile

_KENLM_MAGIC = b"mmap lm http"


def load_native(path: StrPath, cache: StrPath | None) -> _native.Model:
    if Path(path).is_file():
        with Path(path).open("rb") as file:
            if file.read(len(_KENLM_MAGIC)) == _KENLM_MAGIC:
                raise input_error(path, None, "KenLM's binary format is not supported", "give the ARPA file")
    return load_compiled(
        path,
        cache,
        settings=("lm", _native.FORMAT_VERSION),
        write=lambda stream: _native.compile_arpa(TextFile(path), stream),
        read=_native.Model,
    )


class LanguageModel:
    """The model in the ARPA file `path`. If `cache` names a folder, the binary form is kept there."""

    def __init__(self, path: StrPath, *, cache: StrPath | None = None) -> None:
        self._model = load_native(path, cache)

    @property
    def order(self) -> int:
        return self._model.order

    def score(self, sentence: str) -> float:
        """The log10 probability of a tokenised sentence and its end."""
        return self._model.score(sentence).log_probability

    def perplexity(self, sentences: Iterable[str], *, unknown_words: bool = True) -> float:
        """Per word, sentence ends included. Without `unknown_words`, those are left out of the mean."""
        log_probability, events = 0.0, 0
        for score in map(self._model.score, sentences):
            log_probability += score.log_probability
            events += score.words + 1
            if not unknown_words:
                log_probability -= score.unknown_log_probability
                events -= score.unknown_words
        if not events:
            raise TartibError("there is no text to measure perplexity on; give at least one sentence")
        return float(10 ** (-log_probability / events))
