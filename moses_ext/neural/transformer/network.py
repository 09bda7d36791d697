"""The Transformer (Vaswani et al. 2017), with normalisation before each sublayer and tied embeddings.

One network has three directions, which its first token tells apart. Sharing it regularises all three, and
gives three scorers for one training.

The decoder takes the position of each token and a mask of the tokens that it may see. So the same code runs
over a sentence in training, over a prefix tree of many translations, and over the beam of a search.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from moses_ext.neural.dropout import dropout

PADDING = -1
LONGEST = 256  # pieces of a sentence, with its end
HEAD_WIDTH = 64

_LOSS_ROWS = 512  # so that their logits stay in the processor's cache
_SHORTCUT_SCALE = 8
_HIDDEN = -1e4  # the logit of what attention must not see


class Direction(IntEnum):
    LEFT_TO_RIGHT = 0
    RIGHT_TO_LEFT = 1
    TARGET_TO_SOURCE = 2


@dataclass(frozen=True)
class Shape:
    source_pieces: int
    target_pieces: int
    width: int  # a multiple of HEAD_WIDTH
    hidden: int
    encoder_layers: int
    decoder_layers: int
    has_shortcut: bool = False  # from the embeddings of the input to the output


class Keys(NamedTuple):
    """What one layer's attention can look at. Both are (sentences, heads, tokens, head width)."""

    keys: Tensor
    values: Tensor

    def select(self, sentences: Tensor) -> "Keys":
        return Keys(self.keys[sentences], self.values[sentences])


class Memory(NamedTuple):
    """An encoded batch."""

    direction: Direction
    embedded: Tensor  # (sentences, tokens, width)
    layers: list[Keys]  # for each layer of the decoder
    mask: Tensor  # (sentences, 1, 1, tokens), false for padding

    def select(self, sentences: Tensor) -> "Memory":
        layers = [layer.select(sentences) for layer in self.layers]
        return Memory(self.direction, self.embedded[sentences], layers, self.mask[sentences])


class Decoded(NamedTuple):
    states: Tensor  # (sentences, tokens, width)
    past: list[Keys]  # of these tokens and all earlier ones, for each layer
    links: Tensor  # (sentences, tokens, input tokens): the logits of the head that word links guide


class Transformer(nn.Module):
    def __init__(self, shape: Shape, rate: float = 0) -> None:
        """`rate` is that of dropout in training."""
        super().__init__()
        self.shape, self._rate = shape, rate
        self.source = _embeddings(shape.source_pieces, shape.width)
        self.target = _embeddings(shape.target_pieces, shape.width)
        self.directions = _embeddings(len(Direction), shape.width)
        self.encoder = nn.ModuleList(_Layer(shape, False) for _ in range(shape.encoder_layers))
        self.decoder = nn.ModuleList(_Layer(shape, True) for _ in range(shape.decoder_layers))
        self.encoder_norm, self.decoder_norm = nn.LayerNorm(shape.width), nn.LayerNorm(shape.width)
        if shape.has_shortcut:
            self.shortcut_gate = nn.Parameter(torch.zeros(shape.width))

    @property
    def device(self) -> torch.device:
        return self.source.device

    def encode(self, pieces: Tensor, direction: Direction) -> Memory:
        """`pieces` is (sentences, tokens), filled up with PADDING."""
        embedded = self._embedded_input(pieces.clamp(min=0), direction)
        mask = (pieces != PADDING)[:, None, None]
        positions = torch.arange(pieces.shape[1], device=pieces.device)[None]
        states = self._placed(embedded, positions)
        turns = _turns(positions)
        for layer in self.encoder:
            states, _ = layer.attend_to_self(states, turns, mask, None, self._dropout_rate)
            states = layer.feed_forward(states, self._dropout_rate)
        states = self.encoder_norm(states)
        layers = [Keys(*_heads(layer.input_keys(states)).chunk(2, 1)) for layer in self.decoder]
        return Memory(direction, embedded, layers, mask)

    def decode(
        self,
        previous: Tensor,
        positions: Tensor,
        mask: Tensor,
        memory: Memory,
        past: list[Keys] | None = None,
    ) -> Decoded:
        """The state from which to predict the piece at each of `positions`, after the piece `previous`.

        At position 0 that piece is ignored. `mask` is (sentences, tokens, past tokens + tokens).
        """
        embedded = functional.embedding(previous.clamp(min=0), self._output_table(memory.direction))
        embedded = embedded * (positions > 0)[..., None] + self.directions[memory.direction]
        states, turns, rate = self._placed(embedded, positions), _turns(positions), self._dropout_rate
        seen, queries = [], []
        for number, layer in enumerate(self.decoder):
            states, own = layer.attend_to_self(states, turns, mask[:, None], past and past[number], rate)
            states, asked = layer.attend_to_input(states, memory.layers[number], memory.mask, rate)
            states = layer.feed_forward(states, rate)
            seen.append(own)
            queries.append(asked)
        guided = max(0, len(self.decoder) - 2)  # where attention is most like alignment (Garg et al. 2019)
        links = queries[guided][:, 0] @ memory.layers[guided].keys[:, 0].mT / math.sqrt(HEAD_WIDTH)
        links = links.masked_fill(~memory.mask[:, 0], _HIDDEN)
        states = self.decoder_norm(states)
        if self.shape.has_shortcut:
            states = states + self._shortcut(states, links, memory)
        return Decoded(states, seen, links)

    def decode_sentences(self, pieces: Tensor, memory: Memory) -> Decoded:
        """The states from which to predict `pieces`, which has a sentence in each row."""
        positions = torch.arange(pieces.shape[1], device=pieces.device)[None]
        return self.decode(pieces.roll(1, 1), positions, positions[:, None] <= positions[..., None], memory)

    def logits(self, states: Tensor, direction: Direction) -> Tensor:
        return functional.linear(states, self._output_table(direction)).float()

    def smoothed_loss(self, states: Tensor, pieces: Tensor, direction: Direction, smoothing: float) -> Tensor:
        """The summed cross-entropy of `pieces`, with label smoothing (Szegedy et al. 2016).

        Smoothing only adds the right piece's lead over the mean logit, which needs no pass over the logits.
        """
        table = self._output_table(direction)
        leads = states * (functional.embedding(pieces, table) - table.mean(0))
        loss = smoothing * leads.sum()
        for some, wanted in zip(states.split(_LOSS_ROWS), pieces.split(_LOSS_ROWS), strict=True):
            predicted = functional.linear(some, table).log_softmax(-1)
            with torch.autocast(self.device.type, enabled=False):  # or all logits would be widened
                loss = loss + functional.nll_loss(predicted, wanted, reduction="none").float().sum()
        return loss

    @property
    def _dropout_rate(self) -> float:
        return self._rate if self.training else 0

    def _embedded_input(self, pieces: Tensor, direction: Direction) -> Tensor:
        """Among the source's pieces may be the target's, as hints, numbered on from the source's last."""
        if direction is Direction.TARGET_TO_SOURCE:
            return functional.embedding(pieces, self.target)
        count = self.shape.source_pieces
        own = functional.embedding(pieces.clamp(max=count - 1), self.source)
        hinted = functional.embedding((pieces - count).clamp(min=0), self.target)
        return torch.where((pieces < count)[..., None], own, hinted)

    def _shortcut(self, states: Tensor, links: Tensor, memory: Memory) -> Tensor:
        """The embeddings of what the guided head looks at (Nguyen and Chiang 2018).

        They are those of the output too, so a hint is copied just by looking at it.
        """
        gate = (states @ self.shortcut_gate / math.sqrt(self.shape.width)).sigmoid()
        return _SHORTCUT_SCALE * gate[..., None] * (links.softmax(-1) @ memory.embedded)

    def _output_table(self, direction: Direction) -> Tensor:
        return self.source if direction is Direction.TARGET_TO_SOURCE else self.target

    def _placed(self, embedded: Tensor, positions: Tensor) -> Tensor:
        angles = _angles(positions, self.shape.width)
        placed = embedded * math.sqrt(self.shape.width) + torch.cat([angles.sin(), angles.cos()], -1)
        return dropout(placed, self._dropout_rate)


class _Layer(nn.Module):
    def __init__(self, shape: Shape, has_input: bool) -> None:
        super().__init__()
        width = shape.width
        self.self_norm = nn.LayerNorm(width)
        self.self_in, self.self_out = _linear(width, 3 * width), _linear(width, width)
        self.feed_norm = nn.LayerNorm(width)
        self.feed_in, self.feed_out = _linear(width, shape.hidden), _linear(shape.hidden, width)
        if has_input:
            self.input_norm = nn.LayerNorm(width)
            self.input_queries, self.input_keys = _linear(width, width), _linear(width, 2 * width)
            self.input_out = _linear(width, width)

    def attend_to_self(
        self, states: Tensor, turns: Tensor, mask: Tensor, past: Keys | None, rate: float
    ) -> tuple[Tensor, Keys]:
        queries, keys, values = _heads(self.self_in(self.self_norm(states))).chunk(3, 1)
        queries, keys = _rotated(queries, turns), _rotated(keys, turns)
        if past:
            keys, values = torch.cat([past.keys, keys], 2), torch.cat([past.values, values], 2)
        seen = Keys(keys, values)
        return states + dropout(self.self_out(_attention(queries, seen, mask)), rate), seen

    def attend_to_input(self, states: Tensor, seen: Keys, mask: Tensor, rate: float) -> tuple[Tensor, Tensor]:
        """Also gives the queries."""
        queries = _heads(self.input_queries(self.input_norm(states)))
        return states + dropout(self.input_out(_attention(queries, seen, mask)), rate), queries

    def feed_forward(self, states: Tensor, rate: float) -> Tensor:
        return states + dropout(self.feed_out(self.feed_in(self.feed_norm(states)).relu_()), rate)


def _embeddings(rows: int, width: int) -> nn.Parameter:
    return nn.Parameter(torch.randn(rows, width) / math.sqrt(width))


def _linear(inputs: int, outputs: int) -> nn.Linear:
    return nn.Linear(inputs, outputs, bias=False)


def _heads(states: Tensor) -> Tensor:
    return states.unflatten(-1, (-1, HEAD_WIDTH)).transpose(1, 2)


def _attention(queries: Tensor, seen: Keys, mask: Tensor) -> Tensor:
    """Spelt out, since on a processor the gradient of torch's own takes several times as long."""
    logits = (queries / math.sqrt(HEAD_WIDTH)) @ seen.keys.contiguous().mT
    weights = logits.add_(torch.where(mask, 0, _HIDDEN).to(logits.dtype)).softmax(-1)
    return (weights @ seen.values).transpose(1, 2).flatten(2)


def _angles(positions: Tensor, width: int) -> Tensor:
    return positions[..., None] * 1000 ** -(torch.arange(0, width, 2, device=positions.device) / width)


def _turns(positions: Tensor) -> Tensor:
    return torch.exp(1j * _angles(positions, HEAD_WIDTH))[:, None]


def _rotated(heads: Tensor, turns: Tensor) -> Tensor:
    """Rotary positions (Su et al. 2021), with which attention sees how far apart two tokens are."""
    pairs = torch.view_as_complex(heads.float().unflatten(-1, (-1, 2)))
    return torch.view_as_real(pairs * turns).flatten(-2).to(heads.dtype)
