"""Word ordering by best-first CCG parsing (Zhang, Blackwood and Clark 2012)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from moses_ext.errors import TartibError
from moses_ext.lm._native import Model
from reorder.ccg import Category, Derivation
from synth.ordering import _native
from synth.ordering.bags import Bag, Unit, form_of
from synth.ordering.learning import GRAMMAR, WEIGHTS
from synth.ordering.lexicon import Lexicon, learn_lexicon
from synth.ordering.system import Folder, Ordering, Search, Settings, System, read_json

_NONE = -1
_MOST_STEPS = 2500  # the time grows with their square

_Kind = tuple[tuple[str, ...], str | None]  # a unit's forms, and the categories that it is given


@dataclass(frozen=True)
class Grammar:
    categories: list[str]
    rules: list[list[int]]
    """The left child, the right child or -1, the parent, and which child is the head."""
    dictionary: Lexicon
    parts_of_speech: Lexicon
    """A bag has none, so each word has its commonest."""

    @staticmethod
    def induce(trees: Sequence[Derivation]) -> "Grammar":
        ids: defaultdict[str, int] = defaultdict(lambda: len(ids))
        rules: Counter[tuple[int, ...]] = Counter()
        for node in (node for tree in trees for node in _bottom_up(tree)):
            parent, children = ids[str(node.category)], [ids[str(child.category)] for child in node.children]
            if children:
                rules[*[*children, _NONE][:2], parent, node.head] += 1
        forms = [form_of(word) for tree in trees for word in tree.words]
        supertags = (str(tag) for tree in trees for tag in tree.supertags)
        # A parser's own trees have no parts of speech. The commonest category serves as well.
        tags = (
            str(supertag) if tag == "XX" else tag
            for tree in trees
            for tag, supertag in zip(tree.pos_tags, tree.supertags, strict=True)
        )
        least = 1 + (len(trees) > 1000)
        return Grammar(
            list(ids),
            [list(rule) for rule, count in rules.items() if count >= least],
            learn_lexicon(zip(forms, supertags, strict=True), least_count=5, least_share=0.02, most=10),
            learn_lexicon(zip(forms, tags, strict=True), least_count=5, least_share=1, most=1),
        )

    def fields(self) -> dict[str, Any]:
        return asdict(self)

    def model(
        self, language_models: Sequence[Model], lm_weights: Sequence[float], scaled: bool
    ) -> _native.CcgModel:
        return _native.CcgModel(self._rules, language_models, lm_weights, scaled)

    def leaves(self, kinds: Counter[_Kind], also: dict[_Kind, set[int]]) -> list[_native.Leaf]:
        leaves = []
        for kind, copies in kinds.items():
            forms, given = kind
            names = [name for name in (given or "").split() if name in self._ids] or self.dictionary[
                forms[-1]
            ]
            if len(forms) > 1 and not given and "NP" in self._ids:
                names = ["NP", *names]
            categories = dict.fromkeys([*map(self._ids.__getitem__, names), *sorted(also.get(kind, ()))])
            words, tags = list(map(self.dictionary.key, forms)), [self.parts_of_speech[f][0] for f in forms]
            leaves.append(_native.Leaf(forms, words, tags, list(categories), copies))
        return leaves

    def example(self, tree: Derivation) -> tuple[list[_native.Leaf], _native.Derivation]:
        """Its leaves have their right categories too, if the dictionary lacks them."""
        kinds = _kinds([Unit(word) for word in tree.words])
        numbers = {kind: number for number, kind in enumerate(kinds)}
        right = defaultdict(set)
        nodes = []
        for node in _bottom_up(tree):
            category = self._ids[str(node.category)]
            if children := len(node.children):
                nodes.append(_native.Node(children, category, node.head))
            else:
                kind: _Kind = (form_of(node.words[0]),), None
                right[kind].add(category)
                nodes.append(_native.Node(0, category, numbers[kind]))
        return self.leaves(kinds, right), _native.Derivation(nodes)

    @cached_property
    def _ids(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.categories)}

    @cached_property
    def _rules(self) -> _native.Rules:
        return _native.Rules([_native.Rule(*rule) for rule in self.rules])


@dataclass(frozen=True)
class _StoredGrammar(Grammar):
    def __post_init__(self) -> None:
        self.dictionary.check()
        self.parts_of_speech.check()
        ids = range(len(self.categories))
        for left, right, parent, head in self.rules:
            is_binary = right in ids
            if not (
                left in ids and parent in ids and (is_binary or right == _NONE) and 0 <= head <= is_binary
            ):
                raise ValueError
        if not all(name in self._ids for names in self.dictionary.entries.values() for name in names):
            raise ValueError
        try:
            list(map(Category, self.categories))
        except TartibError:
            raise ValueError from None


@dataclass(frozen=True)
class _Settings(Settings):
    lm_weights: tuple[float, float, float]
    scaled: bool


class CcgSystem(System):
    name = "ccg"
    defaults = Search(steps=40, seconds=0, beam=64, join="beam")
    constraints = ("tag",)

    def __init__(self, folder: Folder, search: Search) -> None:
        super().__init__(search)
        settings = folder.settings(_Settings)
        self._grammar = read_json(folder.file(GRAMMAR), _StoredGrammar)
        self._categories = list(map(Category, self._grammar.categories))
        self._model = self._grammar.model(
            folder.language_models(settings), settings.lm_weights, settings.scaled
        )
        self._weights = _native.Weights.load(folder.file(WEIGHTS).path)
        is_timed = bool(search.seconds) and search.steps is None
        self._steps_per_unit = 0 if is_timed else self.search.steps or 0
        self._most_steps = _MOST_STEPS if search.steps is None else 10**9
        self._beam = 0 if self.search.join == "greedy" else self.search.beam or 10**9

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        kinds = _kinds(bag.units)
        steps = min(self._steps_per_unit * len(bag.units), self._most_steps)
        leaves = self._grammar.leaves(kinds, {})
        found = self._model.generate(
            self._weights, leaves, steps, self.search.seconds or 0, self._beam, count
        )
        return [self._read_off(derivation, bag, list(kinds)) for derivation in found]

    def _read_off(self, found: _native.Derivation, bag: Bag, kinds: list[_Kind]) -> Ordering:
        copies = defaultdict(list)
        for unit in bag.units:
            copies[unit.forms, unit.tag].append(unit)
        words: list[str] = []
        stack: list[list[Derivation]] = []  # of the fragments of each edge
        for node in found.nodes:
            below = [fragment for _ in range(node.children) for fragment in reversed(stack.pop())][::-1]
            if node.category == _NONE:
                stack.append(below)
            elif below:
                stack.append([Derivation.node(self._categories[node.category], below, head=node.head)])
            else:
                unit = copies[kinds[node.head]].pop(0)
                words += unit.words
                stack.append([Derivation.leaf(self._categories[node.category], "~".join(unit.words))])
        return Ordering(tuple(words), found.score, derivation=Derivation.join(stack[0]))


def _kinds(units: Sequence[Unit]) -> Counter[_Kind]:
    return Counter(
        sorted(((unit.forms, unit.tag) for unit in units), key=lambda kind: (kind[0], kind[1] or ""))
    )


def _bottom_up(tree: Derivation) -> Iterator[Derivation]:
    nodes, waiting = [], [tree]
    while waiting:
        nodes.append(waiting.pop())
        waiting += nodes[-1].children
    return reversed(nodes)
