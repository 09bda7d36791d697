"""A pretrained causal language model."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from moses_ext.neural.pretrained import load_pretrained

if TYPE_CHECKING:
    from moses_ext.neural.prefix_tree import PrefixTree

_BATCH_TOKENS = 512  # each takes a row of logits as long as the vocabulary
_REMEMBERED_LISTS = 5000  # each iteration of tuning asks about the same ones


class PretrainedLm:
    def __init__(self, name: str, *, may_download: bool = True) -> None:
        self._model, self._tokenizer = load_pretrained(
            name, "AutoModelForCausalLM", "openai-community/gpt2", may_download=may_download
        )
        self._name = name
        self._context: int | None = getattr(self._model.config, "max_position_embeddings", None)
        self._remembered = lru_cache(_REMEMBERED_LISTS)(self._score)

    def pieces(self, text: str, *, is_start: bool = False) -> tuple[int, ...]:
        return tuple(self._tokenizer(text, add_special_tokens=is_start, verbose=False)["input_ids"])

    def can_read(self, pieces: int) -> bool:
        return not self._context or pieces <= self._context

    def prefix_tree(self, vocabulary: Collection[int]) -> "PrefixTree":
        from moses_ext.neural.prefix_tree import PrefixTree

        return PrefixTree(self._model, self._name, vocabulary)

    def log_probabilities(self, sentences: Sequence[str]) -> list[float]:
        """Of each as a line of its own, in nats. They are all 0 if one is too long for the model."""
        return list(self._remembered(tuple(sentences)))

    def _score(self, sentences: tuple[str, ...]) -> list[float]:
        import torch

        from moses_ext.neural.devices import inference

        # With the space, a word is the same tokens at the start as elsewhere.
        rows = self._tokenizer([f"\n {sentence}\n" for sentence in sentences], verbose=False)["input_ids"]
        longest = max(map(len, rows))
        if not self.can_read(longest):
            return [0.0] * len(rows)
        padded = torch.tensor([row + [0] * (longest - len(row)) for row in rows])
        by_token = []
        with inference():
            for batch in padded.split(max(1, _BATCH_TOKENS // longest)):
                predicted = self._model(batch[:, :-1]).logits.log_softmax(-1)
                by_token += predicted.gather(2, batch[:, 1:, None])[..., 0].tolist()
        return [sum(scores[: len(row) - 1]) for scores, row in zip(by_token, rows, strict=True)]
