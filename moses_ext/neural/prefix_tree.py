"""Runs a pretrained causal LM on texts that grow and share their beginnings, as in a beam search.

Each piece of a shared beginning is read once. All the pieces lie in one sequence, and a mask lets each see
only its own ancestors.
"""

import inspect
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import torch

from moses_ext.errors import TartibError
from moses_ext.neural.devices import inference
from moses_ext.stopping import check_stopped

Pieces = tuple[int, ...]

_BATCH_PIECES = 256  # each takes a row of logits as long as the LM's vocabulary
_MOST_NODES = 2000  # most are of texts that were dropped, so past this it is quicker to start again


class _Node(NamedTuple):
    path: list[int]  # the places in the sequence of its ancestors and itself
    following: dict[int, float]


class PrefixTree:
    """For one thread. Only the probabilities of the pieces in `vocabulary` are kept."""

    def __init__(self, network: Any, name: str, vocabulary: Collection[int]) -> None:
        self._network, self._name, self._vocabulary = network, name, list(vocabulary)
        self._nodes: dict[Pieces, _Node] = {}
        self._cache: Any = None
        is_renamed = "cache" in inspect.signature(network.forward).parameters  # in later releases
        self._cache_name = "cache" if is_renamed else "past_key_values"

    def read(self, texts: Sequence[Pieces]) -> None:
        """After this, `following` knows each of the texts and all their beginnings."""
        if len(self._nodes) > _MOST_NODES + 2 * max(map(len, texts)):
            self._nodes, self._cache = {}, None
        missing = set()
        for text in texts:
            while text and text not in self._nodes:
                missing.add(text)
                text = text[:-1]
        parents_first = sorted(missing)
        for start in range(0, len(parents_first), _BATCH_PIECES):
            check_stopped()
            self._add(parents_first[start : start + _BATCH_PIECES])

    def following(self, text: Pieces) -> dict[int, float]:
        """The log probability of each piece as the next, in nats."""
        return self._nodes[text].following

    def _add(self, texts: Sequence[Pieces]) -> None:
        mask = torch.full((len(texts), len(self._nodes) + len(texts)), -torch.inf)
        for row, text in zip(mask, texts, strict=True):
            ancestors = self._nodes[text[:-1]].path if len(text) > 1 else []
            node = self._nodes[text] = _Node([*ancestors, len(self._nodes)], {})
            row[node.path] = 0
        with inference():
            try:
                output = self._network(
                    torch.tensor([[text[-1] for text in texts]]),
                    position_ids=torch.tensor([[len(text) - 1 for text in texts]]),
                    attention_mask=mask[None, None],
                    use_cache=True,
                    **{self._cache_name: self._cache},
                )
                self._cache = getattr(output, self._cache_name)
            except (AttributeError, RuntimeError, TypeError, ValueError):
                raise TartibError(
                    f"'{self._name}' cannot read a tree of texts; give a Transformer such as GPT-2"
                ) from None
            logits = output.logits[0]
            rows = logits[:, self._vocabulary] - logits.logsumexp(-1, keepdim=True)
        for text, scores in zip(texts, rows.tolist(), strict=True):
            self._nodes[text].following.update(zip(self._vocabulary, scores, strict=True))
