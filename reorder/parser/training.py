"""From annotated sentences and plain text to a model."""

import logging
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from random import Random

import numpy as np

from reorder.ccg import Category
from reorder.parser.bootstrap import derive_trees, guess_supertags
from reorder.parser.grammar import induce_grammar, least_count
from reorder.parser.learner import EMBEDDING_SIZE, Learner
from reorder.parser.model import Model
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
    trees = [sentence.tree for sentence in treebank if sentence.tree is not None]
    trees += derive_trees([s for s in treebank if s.tree is None], _frequent_supertags(treebank), trees)
    log.info("%d of %d sentences have a tree", len(trees), len(treebank))
    variation = Variation(trees, random)
    supertags = _frequent_supertags(variation.sample())
    grammar = induce_grammar(supertags, trees)
    log.info("the grammar has %d supertags and %d rules", len(supertags), len(grammar.rules))

    annotated = [*treebank, *hinted]
    lexicon = _learn_lexicon(annotated, text, generator)
    log.info("%d words have vectors", len(lexicon.words))

    learner = Learner(lexicon, supertags, annotated, generator)
    extra = hinted
    for epoch in range(epochs):
        if hinted and epoch > 0 and epoch in (epochs // 3, 2 * epochs // 3):
            extra = list(guess_supertags(learner.model(grammar), hinted))
            log.info("guessed the supertags of %d more sentences", sum(bool(s.supertags) for s in extra))
        sentences = variation.sample() + random.sample(extra, min(len(extra), len(trees) // 2))
        loss = learner.epoch(sentences, epoch / epochs, (epoch + 1) / epochs)
        log.info("epoch %d of %d: loss %.3f", epoch + 1, epochs, loss)
    return learner.model(grammar)


def _frequent_supertags(sentences: Sequence[Sentence]) -> list[Category]:
    counts = Counter(tag for sentence in sentences for tag in sentence.supertags)
    least = least_count(counts.total())
    return [tag for tag, count in counts.most_common() if count >= least]


def _learn_lexicon(
    annotated: Sequence[Sentence], text: Iterable[Sequence[str]], random: np.random.Generator
) -> Lexicon:
    lines = chain((sentence.words for sentence in annotated), text)
    words, vectors = learn_vectors([[sys.intern(normalize(word)) for word in line] for line in lines], random)
    features = frequent_features(word for sentence in annotated for word in sentence.words)
    return Lexicon(words, vectors, features, np.zeros((len(features), EMBEDDING_SIZE), np.float32))
