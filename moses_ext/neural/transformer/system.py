"""Our Transformer as the second pass uses it: words in, and scores or linked translations out."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from moses_ext.features.hooks import Proposal
from moses_ext.features.neural_translation import DIRECTIONS
from moses_ext.neural.devices import best_device, inference
from moses_ext.neural.subwords import WORD_START
from moses_ext.neural.transformer.guide import Guide
from moses_ext.neural.transformer.lexicon import Input, linked_words, look_up, with_hints
from moses_ext.neural.transformer.model import Model
from moses_ext.neural.transformer.network import LONGEST, Direction
from moses_ext.neural.transformer.scoring import score_translations
from moses_ext.neural.transformer.search import Hypothesis, beam_search
from moses_ext.tables.lines import read_links
from moses_ext.text import protect, restore

if TYPE_CHECKING:
    from moses_ext.decoder import Translation

_Result = TypeVar("_Result")

_REMEMBERED = 20_000


class TransformerSystem:
    def __init__(self, path: Path) -> None:
        self._model = Model.load(path)
        self._model.network.to(best_device())
        self._results: dict[bytes, Any] = {}

    def score(
        self, source: Sequence[str], targets: Sequence[Sequence[str]], direction: str
    ) -> list[float] | None:
        model, way = self._model, Direction(DIRECTIONS.index(direction))
        is_output = way is Direction.TARGET_TO_SOURCE
        pieces = model.source.encode(source) if is_output else self._input(source).pieces
        outputs = list(map(model.target.encode, targets))
        if max(map(len, [pieces, *outputs])) >= LONGEST:
            return None
        return self._recall(
            (pieces, outputs, way), lambda: score_translations(model.network, pieces, outputs, way)
        )

    def propose(
        self, sources: Sequence[Sequence[str]], lists: Sequence[Sequence["Translation"]], count: int
    ) -> list[list[Proposal]]:
        inputs = [self._input(source, found[:1]) for source, found in zip(sources, lists, strict=True)]
        fitting = [line for line, given in enumerate(inputs) if 0 < len(given.pieces) < LONGEST]
        pieces = [inputs[line].pieces for line in fitting]

        def search() -> list[list[Proposal]]:
            guides = [self._guide(lists[line]) for line in fitting]
            found = beam_search(self._model.network, pieces, count, guides) if fitting else []
            proposals: list[list[Proposal]] = [[] for _ in sources]
            for line, hypotheses in zip(fitting, found, strict=True):
                proposals[line] = [self._proposal(inputs[line].words, each) for each in hypotheses]
            return proposals

        guiding = [[(each._native.text, each.score) for each in found] for found in lists]
        return self._recall((sources, guiding, count), search)

    def _input(self, source: Sequence[str], best: Sequence["Translation"] = ()) -> Input:
        """Words that the lexicon lacks get hints from the search's `best`, which may guess them."""
        model = self._model
        hints: dict[int, Sequence[str]] = {}
        if model.lexicon:
            for each in best:
                hints |= linked_words(each._protected_words(), read_links(each.alignment_line()))
            hints |= look_up(source, model.lexicon, model.source)
        return with_hints(source, hints, model.source, model.target)

    def _recall(self, arguments: object, run: Callable[[], _Result]) -> _Result:
        """Each iteration of tuning asks for nearly what the last did."""
        key = hashlib.sha256(repr(arguments).encode()).digest()
        result: _Result | None = self._results.get(key)
        if result is None:
            if len(self._results) >= _REMEMBERED:
                self._results.clear()
            with inference():
                result = self._results[key] = run()
        return result

    def _guide(self, found: Sequence["Translation"]) -> Guide:
        pieces = [self._model.target.encode(each._protected_words()) for each in found]
        return Guide(pieces, [each.score for each in found])

    def _proposal(self, positions: Sequence[int], hypothesis: Hypothesis) -> Proposal:
        """Each word is linked to the source word that was attended to for its first piece.

        `positions` are those of the input's pieces in the source.
        """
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
