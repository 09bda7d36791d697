"""A trigram model of cased text chooses between the forms of each word (Lita et al. 2003).

Capitals that only start a sentence are taken off before training, and put back by rule.
Words are tokenised and escaped throughout.
"""

import re
from collections import Counter
from collections.abc import ItemsView, Iterator, Sequence
from pathlib import Path

from moses_ext.cache import index_name
from moses_ext.errors import input_error
from moses_ext.lm.model import load_native
from moses_ext.recasing import _native
from moses_ext.resources import return_freed_memory
from moses_ext.scratch import scratch_corpus
from moses_ext.text import Corpus, StrPath, TextFile
from moses_ext.text.writing import write_lines

FORMS = "recaser.forms.gz"  # a line for each word that is not always lowercase
MODEL = "recaser.arpa.gz"
_MOST_FORMS = 4
_STOPS = frozenset(".?!")
_ORDINARY_WORD = re.compile(r"[\w-]+(?:&apos;\w*)?|(?:\w+\.)+")  # not an address


class Recaser:
    """What `train_recaser` wrote to `folder`. If `cache` names a folder, the model's index is kept there."""

    def __init__(self, folder: StrPath, *, cache: StrPath | None = None) -> None:
        file = TextFile(Path(folder, FORMS))
        entries = map(str.split, file.lines())
        self._forms = {forms[0].lower(): forms for forms in entries if forms}
        path = model_path(folder)
        self._model = load_native(TextFile(path), cache) if self._forms else None
        if self._model and not any(forms[0] in self._model for forms in self._forms.values()):
            raise input_error(file.name, None, f"has no word of {path.name}", "copy the model again")

    def recase(self, words: Sequence[str]) -> list[str]:
        """Words that already have capitals keep them."""
        cased = list(words)
        if self._model:
            cased = _native.likeliest_sentence(self._model, [self._forms.get(word, [word]) for word in words])
        for start in _sentence_starts(cased):
            if cased[start].islower() and _ORDINARY_WORD.fullmatch(cased[start]):
                cased[start] = cased[start].capitalize()
        return cased


def model_path(folder: StrPath) -> Path:
    """A deployed model has only the index."""
    index = Path(folder, index_name(MODEL))
    return index if index.exists() else Path(folder, MODEL)


def train_recaser(
    texts: Sequence[TextFile],
    folder: StrPath,
    *,
    prune: str | Sequence[int] | None = None,
    memory: int | str = "512M",
    threads: int | None = None,
) -> int:
    """Reads `texts` twice. Returns how many words have a form with capitals."""
    from moses_ext.kneser_ney.estimation import estimate_lm

    corpus, counts = _truecased(texts, _usual_forms(texts), Path(folder))
    entries = [" ".join(forms[:_MOST_FORMS]) for word, forms in _forms_by_word(counts) if forms != [word]]
    del counts
    return_freed_memory()
    if entries:
        estimate_lm(corpus, Path(folder, MODEL), order=3, prune=prune, memory=memory, threads=threads)
    write_lines(Path(folder, FORMS), entries)
    return len(entries)


def _usual_forms(texts: Sequence[TextFile]) -> dict[str, str]:
    """Each word's commonest form within sentences."""
    within: Counter[str] = Counter()
    for words in _sentences(texts):
        for start in reversed(list(_sentence_starts(words))):
            del words[start]
        within.update(words)
    return {form.lower(): form for form in reversed(_commonest_first(within))}


def _truecased(
    texts: Sequence[TextFile], usual: dict[str, str], scratch: Path
) -> tuple[Corpus, Counter[str]]:
    """The text with `usual` forms at the starts of sentences, and the counts of its words."""
    counts: Counter[str] = Counter()

    def lines() -> Iterator[str]:
        for words in _sentences(texts):
            for start in _sentence_starts(words):
                words[start] = usual.get(words[start].lower(), words[start])
            counts.update(words)
            yield " ".join(words)

    return scratch_corpus(lines(), scratch), counts


def _sentences(texts: Sequence[TextFile]) -> Iterator[list[str]]:
    return (words for text in texts for words in map(str.split, text.lines()) if words)


def _commonest_first(counts: Counter[str]) -> list[str]:
    return sorted(counts, key=counts.__getitem__, reverse=True)


def _forms_by_word(counts: Counter[str]) -> ItemsView[str, list[str]]:
    forms: dict[str, list[str]] = {}
    for form in _commonest_first(counts):
        forms.setdefault(form.lower(), []).append(form)
    return forms.items()


def _sentence_starts(words: Sequence[str]) -> Iterator[int]:
    if words and words[0][0].isalnum() and _STOPS.isdisjoint(words[:-1]):  # as in most lines
        yield 0
        return
    awaited = True
    for index, word in enumerate(words):
        if word[0].isalnum():
            if awaited or words[index - 1] in ("?", "!"):  # but not in: " Why ? " he asked
                yield index
            awaited = False
        elif word == ".":
            awaited = True
