"""Transition-based linearisation (Liu et al. 2015), with the n-gram features of Liu and Zhang (2015)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate
from random import Random

from moses_ext.neural.pretrained_lm import PretrainedLm
from synth.dependency import Tree
from synth.dependency.heads import head_style
from synth.ordering import _native
from synth.ordering.bags import ROOT, Bag, Unit, form_of
from synth.ordering.constraints import units_of
from synth.ordering.fusion import Fusion
from synth.ordering.learning import GRAMMAR, WEIGHTS, Fold
from synth.ordering.lexicon import Lexicon, ending_of, learn_lexicon
from synth.ordering.material import Recipe
from synth.ordering.network import NETWORK, load_network
from synth.ordering.system import Folder, Ordering, Search, Settings, System, read_json, words_of

_FREE, _NO_TWIN = -2, -1
_NOISE_WORDS = 40
_FUSED_BEAM = 24  # each place costs a pass through the pretrained LM for each word
_TEMPLATE_SHARE, _NETWORK_SHARE, _FUTURE_COST_WEIGHT = 0.6, 0.5, 0.5
_CONSTRAINTS = [("tags", "arcs", "labels")] * 3 + [
    ("tags", "arcs"),
    ("arcs", "labels"),
    ("tags", "half-arcs"),
]


def learn_tags(trees: Sequence[Tree]) -> Lexicon:
    tagged = (pair for tree in trees for pair in zip(map(form_of, tree.words), tree.tags, strict=True))
    return learn_lexicon(tagged, least_count=4, least_share=0.06, most=3)


class Encoder:
    """Turns bags into the tokens of the native search, with one for each word."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self.tags = ["", *sorted({tag for tags in lexicon.entries.values() for tag in tags})]
        self._ids = {tag: number for number, tag in enumerate(self.tags)}
        self._rows = {key: row for row, key in enumerate(sorted(lexicon.entries), len(self.tags))}
        self.row_count = len(self.tags) + len(self._rows)
        """Of the network's embeddings."""
        self.rows_and_tags = lru_cache(200_000)(self._rows_and_tags)

    def tokens(self, bag: Bag) -> list[_native.Token]:
        """A unit that has arcs depends on its last word. One without may get any tree."""
        units = bag.units
        starts = list(accumulate((len(unit.words) for unit in units), initial=0))
        heads = {unit.head for unit in units}
        tokens = []
        latest: dict[object, int] = {}
        for number, unit in enumerate(units):
            start, last, forms = starts[number], starts[number + 1] - 1, unit.forms
            twin = _NO_TWIN
            if number not in heads:
                key = forms, unit.tag, unit.head, unit.label
                twin, latest[key] = latest.get(key, _NO_TWIN), start
            for token, form in enumerate(forms, start):
                if token < last:
                    head, label, tag = (last if number in heads or unit.head is not None else _FREE), "", None
                else:
                    head = (
                        _FREE
                        if unit.head is None
                        else ROOT
                        if unit.head == ROOT
                        else starts[unit.head + 1] - 1
                    )
                    label, tag = unit.label or "", unit.tag
                word, tags = self._lexicon.key(form), self._choices(form, tag)
                tokens.append(
                    _native.Token(
                        form,
                        word,
                        ending_of(form),
                        self._rows_of(form),
                        tags,
                        head,
                        label,
                        token > start,
                        twin,
                    )
                )
        return tokens

    def example(
        self, tree: Tree, given: Sequence[str], random: Random
    ) -> tuple[list[_native.Token], _native.Linearization]:
        """Of a projective tree with no spaces in its words. A tag that is not on offer is replaced.

        If base noun phrases are `given`, nothing else may be.
        """
        units = units_of(tree, given, random)
        bag = Bag(units)
        # Twins must be shifted in the order of the bag, so they change places to match the sentence.
        heads = {unit.head for unit in bag.units}
        alike: dict[object, list[int]] = {}
        for number, unit in enumerate(bag.units):
            key = number if number in heads else (unit.forms, unit.tag, unit.head, unit.label)
            alike.setdefault(key, []).append(number)
        numbers = [0] * len(units)
        for twins in alike.values():
            for place, number in zip(sorted(bag.places[number] for number in twins), twins, strict=True):
                numbers[place] = number
        starts = list(accumulate((len(unit.words) for unit in bag.units), initial=0))
        order = [token for number in numbers for token in range(starts[number], starts[number + 1])]
        choices = (self._choices(form, unit.tag) for unit in units for form in unit.forms)
        tags = list(map(self._nearest, tree.tags, choices))
        return self.tokens(bag), _native.Linearization(order, tags, tree.heads)

    def _rows_and_tags(self, word: str, tag: str) -> tuple[list[int], list[int]]:
        """The embeddings of a tagged word, the tag's first; and six of its tags, with each equally often."""
        choices = self._choices(form := form_of(word), None)
        return [self._nearest(tag, choices), *self._rows_of(form)], (6 * choices)[:6]

    def _rows_of(self, form: str) -> list[int]:
        return [self._rows[self._lexicon.key(key)] for key in (form, ending_of(form))]

    def _nearest(self, tag: str, choices: Sequence[int]) -> int:
        return self._ids[tag] if self._ids.get(tag) in choices else choices[0]

    def _choices(self, form: str, given: str | None) -> list[int]:
        """A given tag that the treebank lacks tells the model nothing."""
        return [self._ids[tag] for tag in ([given] if given and given in self._ids else self._lexicon[form])]


class Learner:
    """Each sentence is learned as a bare bag. Our extensions learn it again, with some of its tree given."""

    def __init__(self, encoder: Encoder, words: Sequence[str], recipe: Recipe, threads: int) -> None:
        """`words` is running text, to draw noise from."""
        self._encoder, self._words, self._recipe, self._threads = encoder, words, recipe, threads
        self._generative = recipe.update == "generative"
        self._update = _native.Update["LIKELIHOOD" if self._generative else recipe.update.upper()]
        self._restyle = head_style(recipe.heads)
        self._noise_token = cache(lambda word: encoder.tokens(Bag([Unit(word)]))[0])

    def update(self, trainer: _native.Trainer, fold: Fold[Tree], random: Random) -> int:
        recipe, examples = self._recipe, []
        for tree in fold.trees:
            with_nps = not recipe.has("extensions") and random.random() < 0.5  # as the paper has them
            tokens, reference = self._encoder.example(self._restyle(tree), ["nps"] * with_nps, random)
            tokens += map(self._noise_token, random.choices(self._words, k=_NOISE_WORDS * self._generative))
            examples.append((tokens, reference))
            if recipe.has("extensions") and not fold.foreign:
                examples.append(self._encoder.example(tree, random.choice(_CONSTRAINTS), random))
        model = _native.TransitionModel(
            fold.language_models,
            recipe.has("look-ahead"),
            self._generative,
            recipe.has("extensions"),
            fold.foreign,
        )
        return model.learn(trainer, examples, recipe.beam, self._update, self._threads)


@dataclass(frozen=True)
class _Settings(Settings):
    look_ahead: bool
    generative: bool
    network: bool
    extended: bool = True


@dataclass(frozen=True)
class _Grammar:
    lexicon: dict[str, list[str]]

    def __post_init__(self) -> None:
        Lexicon(self.lexicon).check()


class TransitionSystem(System):
    name = "transition"
    defaults = Search(beam=64, fuse="")
    sharpness = 1
    constraints = ("tag", "head")

    def __init__(self, folder: Folder, search: Search) -> None:
        super().__init__(Search(beam=_FUSED_BEAM).updated(search) if search.fuse else search)
        self._fused_lm = PretrainedLm(str(search.fuse)) if search.fuse else None
        settings = folder.settings(_Settings)
        self._encoder = Encoder(Lexicon(read_json(folder.file(GRAMMAR), _Grammar).lexicon))
        rows = self._encoder.row_count
        self._model = _native.TransitionModel(
            folder.language_models(settings),
            settings.look_ahead,
            settings.generative,
            settings.extended,
            network=load_network(folder.file(NETWORK).path, rows) if settings.network else None,
            template_share=_TEMPLATE_SHARE,
            network_share=_NETWORK_SHARE,
            future_cost_weight=_FUTURE_COST_WEIGHT,
        )
        self._weights = _native.Weights.load(folder.file(WEIGHTS).path)

    def _order(self, bag: Bag, count: int) -> list[Ordering]:
        words = words_of(bag.units)
        given = [each for unit in bag.units for each in (*[Unit("")] * (len(unit.words) - 1), unit)]
        orderings = []
        for found, score in self._search(bag, count):
            order, heads = found.tokens, found.heads
            tree = Tree(
                [words[token] for token in order],
                [
                    given[token].tag or self._encoder.tags[tag]
                    for token, tag in zip(order, found.tags, strict=True)
                ],
                heads,
                [
                    given[token].label or ("root" if head == ROOT else "dep")
                    for token, head in zip(order, heads, strict=True)
                ],
            )
            orderings.append(Ordering(tuple(tree.words), score, tree=tree))
        return orderings

    def _search(self, bag: Bag, count: int) -> list[tuple[_native.Linearization, float]]:
        tokens, beam = self._encoder.tokens(bag), self.search.beam or 0
        fusion = self._fused_lm and Fusion.of(self._fused_lm, words_of(bag.units))
        if not fusion:
            return [(each, each.score) for each in self._model.linearize(self._weights, tokens, beam, count)]
        found = self._model.linearize(self._weights, tokens, beam, max(count, beam), fusion.gains)
        endings = fusion.last_gains([each.tokens for each in found])
        scored = [(each, each.score + gain) for each, gain in zip(found, endings, strict=True)]
        return sorted(scored, key=lambda pair: -pair[1])[:count]
