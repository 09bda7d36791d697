"""From annotated sentences and plain text to a model."""

import logging
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, cycle, islice
from random import Random

import numpy as np

from reorder.ccg import Category, Derivation
from reorder.parser._native import MAX_WORDS, Search
from reorder.parser.grammar import induce_grammar, least_count
from reorder.parser.learner import EMBEDDING_SIZE, Learner
from reorder.parser.model import Model
from reorder.parser.parser import Beams
from reorder.parser.treebank import Sentence
from reorder.parser.variation import Variation
from reorder.parser.vectors import learn_vectors
from reorder.parser.words import Lexicon, frequent_features, normalize

log = logging.getLogger(__name__)


def train_model(
    treebank: Sequence[Sentence],
    hinted: Sequence[Sentence],
    text: Iterable[Sequence[str]],
    epochs: int,
    seed: int,
) -> Model:
    """`treebank` has supertags, and trees for at least some sentences; `hinted` has only hints."""
    random, generator = Random(seed), np.random.default_rng(seed)
    counts = Counter(tag for sentence in treebank for tag in sentence.supertags)
    supertags = [tag for tag, count in counts.most_common() if count >= least_count(counts.total())]
    trees = [sentence.tree for sentence in treebank if sentence.tree is not None]
    trees += _derive([sentence for sentence in treebank if sentence.tree is None], supertags, trees)
    grammar = induce_grammar(supertags, trees)
    log.info("%d trees give %d supertags and %d rules", len(trees), len(supertags), len(grammar.rules))

    annotated = [*treebank, *hinted]
    lexicon = _learn_lexicon(annotated, text, generator)
    log.info("%d words have vectors", len(lexicon.words))

    learner = Learner(lexicon, supertags, annotated, generator)
    variation = Variation(trees, random)
    hints = cycle(random.sample(hinted, len(hinted)))
    for epoch in range(epochs):
        sentences = [*variation.sample(), *islice(hints, min(len(hinted), len(trees) // 2))]
        loss = learner.epoch(sentences, epoch / epochs, (epoch + 1) / epochs)
        log.info("epoch %d of %d: loss %.3f", epoch + 1, epochs, loss)
    return learner.model(grammar)


def _learn_lexicon(
    annotated: Sequence[Sentence], text: Iterable[Sequence[str]], random: np.random.Generator
) -> Lexicon:
    lines = chain((sentence.words for sentence in annotated), text)
    words, vectors = learn_vectors([[sys.intern(normalize(word)) for word in line] for line in lines], random)
    features = frequent_features(word for sentence in annotated for word in sentence.words)
    return Lexicon(words, vectors, features, np.zeros((len(features), EMBEDDING_SIZE), np.float32))


def _derive(
    sentences: list[Sentence], supertags: list[Category], trees: list[Derivation]
) -> list[Derivation]:
    """Trees for sentences that have only supertags, by the rules of `trees`. Some have none."""
    ids = {tag: i for i, tag in enumerate(supertags)}
    usable = [s for s in sentences if len(s.words) <= MAX_WORDS and all(tag in ids for tag in s.supertags)]
    if not usable:
        return []
    grammar = induce_grammar(supertags, trees, any_root=True)
    search = Search(grammar.categories, grammar.rules)
    one_tag = np.where(np.eye(len(supertags)), 0, np.inf).astype(np.float32)
    parses = (
        search.parse([s.words], one_tag[[ids[tag] for tag in s.supertags]], Beams(), 1)[0] for s in usable
    )
    derived = [tree for tree, spanning in parses if spanning]
    log.info("%d of %d sentences without a tree could be given one", len(derived), len(sentences))
    return derived
