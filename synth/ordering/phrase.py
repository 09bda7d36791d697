"""Word ordering with phrase-based grammars (de Gispert, Tomalin and Byrne 2014)."""

import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

from moses_ext.cache import load_compiled
from moses_ext.decoder.mbr import linear_bleu_weights
from moses_ext.errors import TartibError
from moses_ext.lattice import Lattice
from moses_ext.lattice._native import expected_linear_bleu
from moses_ext.text import Corpus, TextFile, split_words
from synth.dependency import DependencyParser
from synth.ordering import _native
from synth.ordering.bags import Bag, Unit, form_of
from synth.ordering.dependency_lm import DependencyLm
from synth.ordering.ngram import NgramSystem, native_kinds, orderings, permute
from synth.ordering.system import Folder, Ordering, Search, Settings, System, words_of

TEXT, DEPENDENCY_LM, PARSER = "text.gz", "dependency-lm.arpa.gz", "parser.bin"

_FIRST_PRUNED_ROW = 6  # r
_MOST_PARSED_EXACTLY = {"exact": 10, "pruned-expansion": 16}  # words; time and memory double with each
_BACKOFF_SHARE, _DEPENDENCY_WEIGHT = 0.25, 0.4
_PARSED_CANDIDATES, _MBR_CANDIDATES, _TRANSLATION_CANDIDATES = 20, 200, 200
_MBR_SCALE, _MBR_ARCS = 0.5, 2000
_TRANSLATION_SHARE = 0.75  # 1 - α


@dataclass(frozen=True)
class _Settings(Settings):
    dependency_lm: bool
    parser: bool
    future_cost: bool = True
    papers_back_off: bool = False
    """Whether only a unit that the text lacks has a rule of its own. Else so has any that is in no rule."""


class PhraseSystem(System):
    name = "phrase"
    defaults = Search(
        beam=200, algorithm="pruned-parsing", width=10, shortest_rule=3, split=20, rescore=("stupid-backoff",)
    )

    def __init__(self, folder: Folder, search: Search) -> None:
        super().__init__(search)
        most = _MOST_PARSED_EXACTLY.get(self.search.algorithm or "")
        if most and not 0 < (most if search.split is None else search.split) <= most:
            raise TartibError(f"{search.algorithm} takes exponential time; give a --split of 1 to {most}")
        self._split = (most or self.search.split) if search.split is None else search.split
        self._shortest_rule = min(self.search.shortest_rule or 1, 5)
        self._rescoring = self.search.rescore or ()
        is_exact = self.search.algorithm == "exact"
        self._beam = 0 if is_exact else self.search.beam or 0
        self._width = math.inf if is_exact else self.search.width or math.inf

        self._settings = settings = folder.settings(_Settings)
        (self._model,) = folder.language_models(settings)
        self._index = load_compiled(
            folder.file(TEXT),
            folder.cache,
            settings=("n-grams", _native.INDEX_VERSION),
            write=_compile_index,
            read=_native.NgramIndex,
        )
        if "dependency" in self._rescoring:
            if not settings.dependency_lm:
                raise TartibError("this model has no dependency LM; train it with --treebank or --parse")
            parser = DependencyParser(folder.file(PARSER).path if settings.parser else None)
            self._dependency_lm = DependencyLm(folder.language_model(DEPENDENCY_LM), parser)

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        lattice = self._generate(self._first_guess(bag))
        return orderings(bag, self._rank(lattice, count), lattice)

    def oracle(self, ordering: Ordering, reference: Sequence[str]) -> list[str]:
        """The forms of the path in its lattice that matches `reference` best."""
        pruning = _native.Pruning(self._beam, math.inf, 0)
        parts = [ordering.lattice] if ordering.lattice else []
        matched = _native.match_reference(parts, list(map(form_of, reference)), pruning)
        return [form for text, _ in matched.best_paths(1) for form in split_words(text)]

    def order_as_translation(
        self, units: Sequence[Unit], graph: Lattice, scale: float, is_ordered: bool
    ) -> Ordering:
        """Chooses by the n-gram posteriors of our lattice and of a decoder's search `graph` for the source.

        `scale` makes posteriors of the decoder's scores. If the units `is_ordered`, that is a candidate too.
        """
        bag = Bag(units)
        if not units:
            return Ordering((), 0)
        lattice = self._generate(units if is_ordered else self._first_guess(bag))
        texts = [" ".join(map(form_of, words_of(units)))] if is_ordered else []
        texts += (text for text, _ in lattice.best_paths(_TRANSLATION_CANDIDATES))
        own, decoders = _gains(texts, lattice, _MBR_SCALE), _gains(texts, graph, scale)
        gains = [a + _TRANSLATION_SHARE * (b - a) for a, b in zip(own, decoders, strict=True)]
        return orderings(bag, [max(zip(texts, gains, strict=True), key=lambda path: path[1])], lattice)[0]

    def is_parsed(self, bag: Bag) -> bool:
        """Whether it has a parse with no rules shorter than were asked for."""
        return self._expand(bag, True, True)[1] == self._shortest_rule

    def _first_guess(self, bag: Bag) -> list[Unit]:
        """A bag has no order to be split in, so a long one is given that of the n-gram system."""
        if not self._split or sum(len(unit.words) for unit in bag.units) <= self._split:
            return bag.units
        lattice = permute(bag, self._model, NgramSystem.defaults.beam or 0, self._settings.future_cost)
        ((text, _),) = lattice.best_paths(1)
        return bag.arrange(split_words(text))

    def _generate(self, units: Sequence[Unit]) -> Lattice:
        pieces = _cut(units, self._split)
        parts = [self._expand(Bag(piece), piece is pieces[0], piece is pieces[-1])[0] for piece in pieces]
        share = _BACKOFF_SHARE if "stupid-backoff" in self._rescoring else 0
        return _native.rescore(
            parts, self._model, self._index, share, _native.Pruning(self._beam, self._width, 0)
        )

    def _expand(self, bag: Bag, starts_sentence: bool, ends_sentence: bool) -> tuple[Lattice, int]:
        """Admits shorter rules until the bag has a parse. Also gives the shortest that it admitted."""
        kinds, sizes = native_kinds(bag), [len(forms) for forms in bag.kinds]
        pruning = _native.Pruning(self._beam, self._width, _FIRST_PRUNED_ROW)
        parse_first = self.search.algorithm != "pruned-parsing"
        options = _native.GridOptions(
            pruning, parse_first, starts_sentence, ends_sentence, self._settings.future_cost
        )
        found = self._index.phrases(kinds)
        for shortest in range(self._shortest_rule, 1, -1):
            rules = [rule for rule in found if sum(sizes[kind] for kind in rule) >= shortest]
            left_out = set(range(len(kinds))).difference(
                *(found if self._settings.papers_back_off else rules)
            )
            rules += ([kind] for kind in sorted(left_out))
            if lattice := _native.expand_grid(kinds, rules, self._model, options):
                return lattice, shortest
        # Single units make every order, so longer rules would add nothing.
        return _native.expand_grid(kinds, [[kind] for kind in range(len(kinds))], self._model, options), 1

    def _rank(self, lattice: Lattice, count: int) -> list[tuple[str, float]]:
        """The dependency LM ranks the best paths again. MBR does so last, by the lattice's own posteriors."""
        uses_trees, uses_mbr = "dependency" in self._rescoring, "mbr" in self._rescoring
        paths = lattice.best_paths(
            max(count, _PARSED_CANDIDATES if uses_trees else _MBR_CANDIDATES * uses_mbr)
        )
        if uses_mbr:
            texts = [text for text, _ in paths]
            paths = list(zip(texts, _gains(texts, lattice, _MBR_SCALE), strict=True))
        if uses_trees:
            paths = [
                (text, score + _DEPENDENCY_WEIGHT * self._dependency_lm.score(text)) for text, score in paths
            ]
        return sorted(paths, key=lambda path: -path[1])[:count]


def _gains(texts: list[str], lattice: Lattice, scale: float) -> list[float]:
    return expected_linear_bleu(texts, lattice, scale, linear_bleu_weights(0.8, 0.6), _MBR_ARCS)


def _cut(units: Sequence[Unit], most: int | None) -> list[list[Unit]]:
    """Into pieces of about equal size, each of at most `most` words or else one unit."""
    total = sum(len(unit.words) for unit in units)
    target = math.ceil(total / math.ceil(total / (most or total)))
    pieces: list[list[Unit]] = []
    size = target
    for unit in units:
        if (size := size + len(unit.words)) > target:
            pieces.append([])
            size = len(unit.words)
        pieces[-1].append(unit)
    return pieces


def _compile_index(text: TextFile, stream: IO[bytes]) -> None:
    _native.compile_index(Corpus(text, tempfile.gettempdir()), stream)
