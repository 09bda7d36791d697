"""Finds the sentences that derivations belong to, where a parser leaves failures out with no trace."""

import re
from collections.abc import Iterable, Iterator

from moses_ext.text import Corpus
from reorder.ccg.formats.entries import Entry

# Looser than the native check of the words, which follows: all that it lets differ is ignored here.
_IGNORED = re.compile(r"&(?:amp;)*#?\w+;|-[lr][rsca]b-|[^\w ]")


def place(entries: Iterable[Entry], corpus: Corpus) -> Iterator[Entry]:
    """Numbers each entry that `may_skip` by the next line with its words.

    If there is none, it stays where it would be, and is refused there as out of step.
    """
    done, last, in_step = 0, None, True
    for entry in entries:
        if not entry.may_skip:
            yield entry
            continue
        words, step = entry.derivation.words, 1
        if entry.number is not None:
            if last and (last.number, last.derivation.words) == (entry.number, words):
                continue  # of an n-best list
            step = max(1, entry.number - ((last and last.number) or 0))
        start, key = done + step - 1, _key(words)
        fitting = (line for line in range(start, len(corpus)) if _key(corpus[line]) == key)
        filled = (line for line in range(start, len(corpus)) if corpus[line])
        line = next(fitting, None) if words and in_step else None
        in_step = in_step and (line is not None or not words)  # so the corpus is searched in vain only once
        done, last = 1 + (next(filled, start) if line is None else line), entry
        yield entry._replace(number=done)


def _key(words: list[str]) -> str:
    return _IGNORED.sub("", " ".join(words).casefold())
