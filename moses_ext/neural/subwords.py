"""Byte-pair encoding (Sennrich et al. 2016), word by word, so that each piece belongs to one word."""

import io
import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import sentencepiece

from moses_ext.text.scripts import is_unspaced, simplify_chinese

UNKNOWN, END = 0, 1
WORD_START = "▁"

_MOST_MERGES = 8000
_MOST_WORDS = 2_000_000  # to learn the merges from
_CACHED_WORDS = 100_000


class Subwords:
    """The pieces of one language. With `simplifies`, traditional Chinese is read as simplified."""

    def __init__(self, model: bytes, simplifies: bool) -> None:
        self.model, self.simplifies = model, simplifies
        self._processor = sentencepiece.SentencePieceProcessor(model_proto=model)
        self.pieces: list[str] = self._processor.id_to_piece(list(range(len(self._processor))))
        self.of_word = lru_cache(_CACHED_WORDS)(self._split)

    def __len__(self) -> int:
        return len(self.pieces)

    def encode(self, words: Sequence[str]) -> list[int]:
        return [piece for word in words for piece in self.of_word(word)]

    def word_numbers(self, words: Sequence[str]) -> list[int]:
        """For each piece of `encode`, the position of its word."""
        return [position for position, word in enumerate(words) for _ in self.of_word(word)]

    def normal_form(self, word: str) -> str:
        return simplify_chinese(word) if self.simplifies else word

    def _split(self, word: str) -> tuple[int, ...]:
        return tuple(self._processor.encode(self.normal_form(word)) or [UNKNOWN])


def learn_subwords(counts: Counter[str], *, is_written: bool) -> Subwords:
    """From the `counts` of a language's words. Unless it `is_written`, pieces need not give the words back.

    Little text is best served by few merges (Sennrich and Zhang 2019), so their number grows with it.
    """
    total = counts.total()
    # A mark on each word would double the pieces of a script with thousands of characters.
    is_bare = not is_written and sum(n for word, n in counts.items() if is_unspaced(word)) > total / 2
    share = min(1, _MOST_WORDS / total)
    words = [
        simplify_chinese(word) if is_bare else word
        for word, count in counts.items()
        for _ in range(math.ceil(count * share))
    ]
    characters = len({character for word in set(words) for character in word})
    merges = min(_MOST_MERGES, round((2 if is_bare else 5) * math.sqrt(total)))
    model = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(words),
        model_writer=model,
        model_type="bpe",
        vocab_size=characters + merges + 3,
        hard_vocab_limit=False,
        character_coverage=0.9995 if is_bare else 0.99995,
        add_dummy_prefix=not is_bare,
        normalization_rule_name="identity",
        split_digits=True,
        split_by_unicode_script=False,  # or Moses' escapes, like &apos;, would take three pieces
        unk_id=UNKNOWN,
        eos_id=END,
        bos_id=-1,
        num_threads=1,
        minloglevel=2,
    )
    return Subwords(model.getvalue(), is_bare)
