from enum import Enum
from typing import IO

from moses_ext.text import TextFile

FORMAT_VERSION: int

def compile_arpa(file: TextFile, scratch: str, stream: IO[bytes], needs_end: bool = True) -> None: ...
def write_quantized_trie(file: TextFile, scratch: str, stream: IO[bytes], needs_end: bool, /) -> bool: ...

class SentenceScore:
    log_probability: float
    unknown_log_probability: float
    words: int
    unknown_words: int

class Model:
    vocabulary_size: int
    order: int
    def __contains__(self, word: str, /) -> bool: ...
    def score(self, sentence: str) -> SentenceScore: ...

def load_automaton(path: str, trusted: bool, /) -> Model: ...

class Loading(Enum):
    LAZY = 0
    POPULATE = 1
    READ = 2

def load_kenlm(path: str, loading: Loading) -> Model: ...
def updated_model(trained: Model, added: Model, share: float, /) -> Model: ...
