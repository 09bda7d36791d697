"""Our Transformer as the second pass uses it: words in, and scores or linked translations out."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from moses_ext.features.hooks import Proposal
from moses_ext.features.neural_translation import DIRECTIONS
from moses_ext.neural.devices import best_device, inference
from moses_ext.neural.subwords import WORD_START
from moses_ext.neural.transformer.guide import Guide
from moses_ext.neural.transformer.model import Model
from moses_ext.neural.transformer.network import LONGEST, Direction
from moses_ext.neural.transformer.scoring import score_translations
from moses_ext.neural.transformer.search import Hypothesis, beam_search
from moses_ext.text import protect, restore

if TYPE_CHECKING:
    from moses_ext.decoder import Translation


class TransformerSystem:
    def __init__(self, path: Path) -> None:
        self._model = Model.load(path)
        self._model.network.to(best_device())

    def score(
        self, source: Sequence[str], targets: Sequence[Sequence[str]], direction: str
    ) -> list[float] | None:
        model = self._model
        pieces, outputs = model.source.encode(source), list(map(model.target.encode, targets))
        if max(map(len, [pieces, *outputs])) >= LONGEST:
            return None
        with inference():
            return score_translations(model.network, pieces, outputs, Direction(DIRECTIONS.index(direction)))

    def propose(
        self, sources: Sequence[Sequence[str]], lists: Sequence[Sequence["Translation"]], count: int
    ) -> list[list[Proposal]]:
        encoded = list(map(self._model.source.encode, sources))
        proposals: list[list[Proposal]] = [[] for _ in sources]
        if fitting := [line for line, pieces in enumerate(encoded) if 0 < len(pieces) < LONGEST]:
            guides = [self._guide(lists[line]) for line in fitting]
            with inference():
                found = beam_search(self._model.network, [encoded[line] for line in fitting], count, guides)
            for line, hypotheses in zip(fitting, found, strict=True):
                proposals[line] = [self._proposal(sources[line], each) for each in hypotheses]
        return proposals

    def _guide(self, found: Sequence["Translation"]) -> Guide:
        pieces = [self._model.target.encode(each._protected_words()) for each in found]
        return Guide(pieces, [each.score for each in found])

    def _proposal(self, source: Sequence[str], hypothesis: Hypothesis) -> Proposal:
        """Each word is linked to the source word that was attended to for its first piece."""
        positions = self._model.source.word_numbers(source)
        words: list[str] = []
        linked = []
        for piece, attended in zip(hypothesis.pieces, hypothesis.attended, strict=True):
            text = self._model.target.pieces[piece]
            if text.startswith(WORD_START) or not words:
                words.append("")
                linked.append(positions[attended])
            words[-1] += text.removeprefix(WORD_START)
        kept = [
            (protect(restore(word)), position) for word, position in zip(words, linked, strict=True) if word
        ]
        return Proposal([word for word, _ in kept], sorted((i, j) for j, (_, i) in enumerate(kept)))
