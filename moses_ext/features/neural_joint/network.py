"""The neural joint model as torch trains it. `model` and the native feature run the same arithmetic."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from moses_ext.features.neural_joint.model import FERTILITIES, HISTORY, LONGEST_JUMP, REACH, Vocabularies
from moses_ext.neural.dropout import dropout

_SOURCE_WIDTH = 96
_WORD_UNITS, _JUMP_UNITS, _FERTILITY_UNITS = 256, 48, 32
_SPREAD = 0.05  # of embeddings at first


class SourceUnits(NamedTuple):
    """What the window around a position adds to each hidden layer, as (sentences, positions, units)."""

    word: Tensor
    leaving: Tensor
    arriving: Tensor
    fertility: Tensor


class JointNetwork(nn.Module):
    def __init__(self, vocabularies: Vocabularies, frequencies: Tensor, rate: float) -> None:
        """`frequencies` are those of the target words, and `rate` is that of dropout."""
        super().__init__()
        self._rate = rate
        self.source = _embeddings(len(vocabularies.source), _SOURCE_WIDTH)
        self.pieces = _embeddings(len(vocabularies.subwords), _SOURCE_WIDTH)
        self.window = nn.Linear(
            (2 * REACH + 1) * _SOURCE_WIDTH, _WORD_UNITS + 2 * _JUMP_UNITS + _FERTILITY_UNITS
        )
        self.target = _embeddings(len(vocabularies.target), _WORD_UNITS)  # for the history and the output
        self.history = nn.Linear(HISTORY * _WORD_UNITS, _WORD_UNITS + _JUMP_UNITS, bias=False)
        self.labels = nn.Parameter(torch.zeros(len(vocabularies.labels), _WORD_UNITS + _JUMP_UNITS))
        self.word_bias = nn.Parameter(frequencies.log())  # normalised from the start
        self.jumps = _embeddings(2 * LONGEST_JUMP + 1, _JUMP_UNITS)
        self.jump_bias = nn.Parameter(-1.5 - 0.4 * (torch.arange(-LONGEST_JUMP, LONGEST_JUMP + 1) - 1).abs())
        self.fertilities = _embeddings(FERTILITIES, _FERTILITY_UNITS)

    def source_units(self, words: Tensor, pieces: Tensor, shares: Tensor) -> SourceUnits:
        """`words` is (sentences, positions + 2 * REACH). The others have a further axis: each word's pieces,
        and the weight of each in the word's vector."""
        spelling = functional.embedding_bag(
            pieces.flatten(0, 1), self.pieces, per_sample_weights=shares.flatten(0, 1), mode="sum"
        )
        vectors = self._dropped(functional.embedding(words, self.source) + spelling.view(*words.shape, -1))
        units = self.window(vectors.unfold(1, 2 * REACH + 1, 1).mT.flatten(2))
        return SourceUnits(*units.split([_WORD_UNITS, _JUMP_UNITS, _JUMP_UNITS, _FERTILITY_UNITS], -1))

    def history_units(self, words: Tensor, labels: Tensor) -> tuple[Tensor, Tensor]:
        """For the word model and the jump model. `words` is (predictions, HISTORY), the latest first."""
        vectors = self._dropped(functional.embedding(words, self.target).flatten(1))
        units = self.history(vectors) + functional.embedding(labels, self.labels)
        return units[:, :_WORD_UNITS], units[:, _WORD_UNITS:]

    def word_logits(self, units: Tensor, words: Tensor, others: Tensor) -> tuple[Tensor, Tensor]:
        """For each prediction: of its own one of `words`, and of all the `others`."""
        hidden = self._dropped(units.relu())
        own = (hidden * functional.embedding(words, self.target)).sum(1) + self.word_bias[words]
        rest = functional.linear(hidden, functional.embedding(others, self.target), self.word_bias[others])
        return own.float(), rest.float()

    def jump_logits(self, units: Tensor, arriving: Tensor, distances: Tensor) -> Tensor:
        """`units` has a row for each prediction, and the others also an axis for where it may arrive."""
        jumps = distances.clamp(-LONGEST_JUMP, LONGEST_JUMP) + LONGEST_JUMP
        of_all = functional.linear((units[:, None] + arriving).relu_(), self.jumps, self.jump_bias)
        return of_all.gather(2, jumps[..., None])[..., 0].float()

    def fertility_logits(self, units: Tensor) -> Tensor:
        return functional.linear(self._dropped(units.relu()), self.fertilities).float()

    def _dropped(self, values: Tensor) -> Tensor:
        return dropout(values, self._rate if self.training else 0)


def _embeddings(rows: int, width: int) -> nn.Parameter:
    return nn.Parameter(_SPREAD * torch.randn(rows, width))
