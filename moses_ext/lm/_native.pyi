from typing import IO

from moses_ext.text import TextFile

FORMAT_VERSION: int

def compile_arpa(file: TextFile, stream: IO[bytes]) -> None: ...

class SentenceScore:
    log_probability: float
    unknown_log_probability: float
    words: int
    unknown_words: int

class Model:
    order: int
    def __init__(self, path: str) -> None: ...
    def score(self, sentence: str) -> SentenceScore: ...
