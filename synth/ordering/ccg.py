"""Word ordering by best-first CCG parsing (Zhang, Blackwood and Clark 2012)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from moses_ext.lm._native import Model
from reorder.ccg import Category, Derivation
from synth.ordering import _native
from synth.ordering.bags import Bag
from synth.ordering.ccg_grammar import NONE, Grammar, Kind, StoredGrammar, kinds_of
from synth.ordering.learning import GRAMMAR, WEIGHTS
from synth.ordering.system import Folder, Ordering, Search, Settings, System, read_json

_MOST_STEPS = 2500  # the time grows with their square


@dataclass(frozen=True)
class CcgSettings(Settings):
    lm_weights: tuple[float, float, float]
    """Of 2-, 3- and 4-grams."""
    scaled: bool
    edge_weight: float = 0.4
    """These two are for the beam join, against the language models in nats."""
    piece_penalty: float = 0.3


@dataclass(frozen=True)
class Generator:
    """A loaded model, with the options of its search as the user gave them."""

    grammar: Grammar
    language_models: Sequence[Model]
    weights: _native.Weights
    settings: CcgSettings
    search: Search

    @cached_property
    def model(self) -> _native.CcgModel:
        return self.grammar.model(self.language_models, self.settings.lm_weights, self.settings.scaled)

    def order(self, bag: Bag, count: int) -> list[Ordering]:
        kinds, search, settings = kinds_of(bag.units), CcgSystem.defaults.updated(self.search), self.settings
        steps = (search.steps or 0) * len(bag.units)
        if self.search.steps is None:
            steps = 0 if search.seconds else min(steps, _MOST_STEPS)
        beam = 0 if search.join == "greedy" else search.beam or 10**9
        joining = _native.Joining(beam, settings.edge_weight, settings.piece_penalty)
        leaves = self.grammar.leaves(kinds, {})
        found = self.model.generate(self.weights, leaves, steps, search.seconds or 0, joining, count)
        return [self._read_off(derivation, bag, list(kinds)) for derivation in found]

    def _read_off(self, found: _native.Derivation, bag: Bag, kinds: list[Kind]) -> Ordering:
        copies = defaultdict(list)
        for unit in bag.units:
            copies[unit.forms, unit.tag].append(unit)
        words: list[str] = []
        stack: list[list[Derivation]] = []  # of the fragments of each edge
        for node in found.nodes:
            below = [fragment for _ in range(node.children) for fragment in reversed(stack.pop())][::-1]
            if node.category == NONE:
                stack.append(below)
                continue
            category = Category(self.grammar.categories[node.category])
            if below:
                stack.append([Derivation.node(category, below, head=node.head)])
            else:
                unit = copies[kinds[node.head]].pop(0)
                words += unit.words
                stack.append([Derivation.leaf(category, "~".join(unit.words))])
        return Ordering(tuple(words), found.score, derivation=Derivation.join(stack[0]))


class CcgSystem(System):
    name = "ccg"
    defaults = Search(steps=40, seconds=0, beam=64, join="beam")
    constraints = ("tag",)

    def __init__(self, folder: Folder, search: Search) -> None:
        super().__init__(search)
        settings = folder.settings(CcgSettings)
        grammar = read_json(folder.file(GRAMMAR), StoredGrammar)
        language_models = folder.language_models(settings)
        weights = _native.Weights.load(folder.file(WEIGHTS).path)
        self.generator = Generator(grammar, language_models, weights, settings, search)

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        return self.generator.order(bag, count)
