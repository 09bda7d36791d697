"""A language model, ready to score."""

from collections.abc import Iterable
from pathlib import Path
from typing import IO

from moses_ext.cache import folder_of, load_compiled
from moses_ext.errors import TartibError, input_error
from moses_ext.lm import _native
from moses_ext.text import StrPath, TextFile
from moses_ext.text.given import without_line_end

_KENLM_MAGIC = b"mmap lm http"
_IRSTLM_MAGIC = b"blmt", b"Qblmt"
LOAD_METHODS = {  # by KenLM's names
    "lazy": _native.Loading.LAZY,
    "populate_or_lazy": _native.Loading.POPULATE,
    "populate_or_read": _native.Loading.POPULATE,
    "read": _native.Loading.READ,
    "parallel_read": _native.Loading.READ,
}
DEFAULT_LOAD = "populate_or_read"
_LEAST_SHARE, _MOST_SHARE, _WORDS_AT_HALF = 0.01, 0.3, 2000
_READING = 2  # raised when the same file gives another index, as iARPA did


def is_kenlm_binary(path: StrPath) -> bool:
    """IRSTLM's binary files are refused here, before they are taken for text."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        head = file.read(len(_KENLM_MAGIC))
    if head.startswith(_IRSTLM_MAGIC):
        raise input_error(
            path, None, "this is IRSTLM's binary format", "convert it with compile-lm --text=yes"
        )
    return head == _KENLM_MAGIC


def write_lm_index(file: TextFile, stream: IO[bytes], quantize: bool = False, needs_end: bool = True) -> None:
    """To `quantize` is to write KenLM's trie, if the model is one that this can hold."""
    if not (quantize and _native.write_quantized_trie(file, folder_of(stream), stream, needs_end)):
        _native.compile_arpa(file, folder_of(stream), stream, needs_end)


def load_native(
    file: TextFile, cache: StrPath | None, load: str = DEFAULT_LOAD, *, needs_end: bool = True
) -> _native.Model:
    """`load` is for KenLM's binaries. An ARPA file's index is always mapped lazily.

    Unless it `needs_end`, an ARPA file may lack </s>.
    """
    if is_kenlm_binary(file.path):
        return _native.load_kenlm(file.path, LOAD_METHODS[load])
    return load_compiled(
        file,
        cache,
        settings=("lm", _native.FORMAT_VERSION, _READING, *([] if needs_end else ["no end"])),
        write=lambda text, stream: write_lm_index(text, stream, needs_end=needs_end),
        read=_native.load_automaton,
    )


def with_updates(model: _native.Model, updates: TextFile) -> _native.Model:
    """Interpolated with a small ARPA file, whose weight grows with its vocabulary."""
    if is_kenlm_binary(updates.path):
        raise input_error(updates.name, None, "the updates of a model must be ARPA text", "give that")
    added = load_native(updates, None)
    words = added.vocabulary_size
    share = _LEAST_SHARE + (_MOST_SHARE - _LEAST_SHARE) * words / (words + _WORDS_AT_HALF)
    return _native.updated_model(model, added, share)


class LanguageModel:
    """An ARPA file, or a binary of KenLM's. If `cache` names a folder, an ARPA file's index is kept there."""

    def __init__(self, path: StrPath, *, cache: StrPath | None = None) -> None:
        self._model = load_native(TextFile(path), cache)

    @property
    def order(self) -> int:
        return self._model.order

    def score(self, sentence: str) -> float:
        """The log10 probability of a tokenised sentence and its end."""
        return self._model.score(without_line_end(sentence)).log_probability

    def perplexity(self, sentences: Iterable[str], *, unknown_words: bool = True) -> float:
        """Per word, sentence ends included. Without `unknown_words`, those are left out of the mean."""
        log_probability, events = 0.0, 0
        for score in map(self._model.score, map(without_line_end, sentences)):
            log_probability += score.log_probability
            events += score.words + 1
            if not unknown_words:
                log_probability -= score.unknown_log_probability
                events -= score.unknown_words
        if not events:
            raise TartibError("there is no text to measure perplexity on; give at least one sentence")
        return float(10 ** (-log_probability / events))
