"""The files that say which words have sparse scores of their own: a word to a line."""

from collections import Counter
from pathlib import Path

from moses_ext.stopping import check_stopped
from moses_ext.text import Corpus, TextFile
from moses_ext.text.writing import write_lines


def read_words(file: TextFile) -> list[str]:
    """Each once, in the order of the file."""
    return list(dict.fromkeys(filter(None, (line.strip(" \t") for line in file.lines()))))


def write_commonest(corpus: Corpus, count: int, path: Path) -> None:
    words: Counter[str] = Counter()
    for sentence in range(len(corpus)):
        check_stopped()
        words.update(corpus[sentence])
    write_lines(path, (word for word, _ in words.most_common(count)))
