"""Beam search with the Transformer, for a batch of sentences at once."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor

from moses_ext.neural.subwords import END, UNKNOWN
from moses_ext.neural.transformer.guide import Guide
from moses_ext.neural.transformer.model import padded
from moses_ext.neural.transformer.network import LONGEST, Direction, Keys, Transformer
from moses_ext.stopping import check_stopped


class Hypothesis(NamedTuple):
    pieces: tuple[int, ...]
    attended: tuple[int, ...]  # for each piece, the source piece that the guided head looked at most
    score: float


def beam_search(
    network: Transformer, sources: Sequence[Sequence[int]], beam: int, guides: Sequence[Guide] | None = None
) -> list[list[Hypothesis]]:
    """For each source, at least one translation and at most `beam`, by falling score for each piece.

    The decoder's past is never reordered: it holds every hypothesis there has been, and each sees its own.
    """
    device, direction = network.device, Direction.LEFT_TO_RIGHT
    memory = network.encode(padded([[*source, END] for source in sources], device), direction)
    beams = [_Beam(len(source), beam) for source in sources]
    running = list(range(len(sources)))
    past: list[Keys] | None = None
    sees = torch.zeros(len(sources), beam, 0, dtype=torch.bool, device=device)
    itself = torch.eye(beam, dtype=torch.bool, device=device)
    unigram_gains = torch.zeros(len(sources), 1, network.shape.target_pieces, device=device)
    for gains, guide in zip(unigram_gains, guides or (), strict=False):
        gains[0, list(guide.unigram_gains)] = gains.new_tensor(list(guide.unigram_gains.values()))
    for position in range(LONGEST):
        check_stopped()
        alive = [beams[sentence].alive for sentence in running]
        previous = torch.tensor([[(END, *each.pieces)[-1] for each in row] for row in alive], device=device)
        sees = torch.cat([sees, itself.expand(len(running), -1, -1)], 2)
        states, past, links = network.decode(
            previous, previous.new_full((1, 1), position), sees, memory, past
        )
        scores = network.logits(states, direction).log_softmax(-1)
        scores += torch.tensor([[each.score for each in row] for row in alive], device=device)[..., None]
        if guides:
            scores += unigram_gains[running]
            _add_gains(scores, alive, [guides[sentence] for sentence in running])
        scores[..., UNKNOWN] = -torch.inf
        for row, sentence in enumerate(running):
            beams[sentence].restrict(scores[row], links[row], position)
        best, places = (each.tolist() for each in scores.flatten(1).topk(2 * beam))
        attended = links.argmax(2).tolist()

        parents = []
        for row, sentence in enumerate(running):
            choices = [
                (score, *divmod(place, scores.shape[2]))
                for score, place in zip(best[row], places[row], strict=True)
            ]
            parents.append(beams[sentence].advance(choices, attended[row]))
        sees = sees.gather(1, torch.tensor(parents, device=device)[..., None].expand_as(sees))

        rows = [row for row, sentence in enumerate(running) if not beams[sentence].is_done]
        if not rows:
            break
        if len(rows) < len(running):
            running, kept = [running[row] for row in rows], torch.tensor(rows, device=device)
            memory, sees, past = memory.select(kept), sees[kept], [layer.select(kept) for layer in past]
    return [each.best() for each in beams]


class _Beam:
    """The search of one sentence."""

    def __init__(self, source_length: int, size: int) -> None:
        self._source_length, self._size = source_length, size
        self._longest = min(LONGEST - 1, 2 * source_length + 10)
        self.alive = self._filled([Hypothesis((), (), 0)])
        self._finished: list[Hypothesis] = []

    @property
    def is_done(self) -> bool:
        if self.alive[0].score == -torch.inf:
            return True
        if len(self._finished) < self._size:
            return False
        return _mean_score(self.alive[0]) <= _mean_score(self.best()[0])

    def best(self) -> list[Hypothesis]:
        return sorted(self._finished, key=_mean_score, reverse=True)[: self._size]

    def restrict(self, scores: Tensor, links: Tensor, position: int) -> None:
        """A translation is neither empty nor endless, and no piece is linked to the source's end."""
        links[:, self._source_length :] = -torch.inf
        if position == 0:
            scores[:, END] = -torch.inf
        if position == self._longest:
            scores[:, END + 1 :] = -torch.inf

    def advance(self, choices: Sequence[tuple[float, int, int]], attended: Sequence[int]) -> list[int]:
        """`choices` are scores, parents and pieces, best first. Returns the parent of each new hypothesis."""
        alive: list[Hypothesis] = []
        parents = []
        for score, parent, piece in choices:
            if len(alive) == self._size or score == -torch.inf:
                break
            before = self.alive[parent]
            if piece == END:
                self._finished.append(before._replace(score=score))
            else:
                alive.append(Hypothesis((*before.pieces, piece), (*before.attended, attended[parent]), score))
                parents.append(parent)
        self.alive = self._filled(alive)
        return parents + [0] * (self._size - len(parents))

    def _filled(self, alive: list[Hypothesis]) -> list[Hypothesis]:
        return alive + [Hypothesis((), (), -torch.inf)] * (self._size - len(alive))


def _mean_score(hypothesis: Hypothesis) -> float:
    return hypothesis.score / (len(hypothesis.pieces) + 1)


def _add_gains(scores: Tensor, alive: Sequence[Sequence[Hypothesis]], guides: Sequence[Guide]) -> None:
    _, beam, size = scores.shape
    places: list[int] = []
    gains: list[float] = []
    for row, (hypotheses, guide) in enumerate(zip(alive, guides, strict=True)):
        for column, hypothesis in enumerate(hypotheses):
            for piece, gain in guide.gains(hypothesis.pieces):
                places.append((row * beam + column) * size + piece)
                gains.append(gain)
    scores.view(-1).index_add_(0, scores.new_tensor(places, dtype=torch.long), scores.new_tensor(gains))
