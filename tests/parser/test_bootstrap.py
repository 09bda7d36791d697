from random import Random

from reorder.ccg import Category
from reorder.parser import Parser
from reorder.parser.bootstrap import derive_trees, guess_supertags
from reorder.parser.model import ENGLISH, Model
from reorder.parser.treebank import Sentence
from reorder.parser.variation import Variation

TEXT = ["she said the cat slept .", "the dog ate bread and fish ( twice ) .", "close the door ."]


def english_trees():
    return [parse.derivation for parse in Parser(threads=1).parse(line.split() for line in TEXT)]


def test_trees_are_derived_only_for_supertags_that_combine():
    trees = english_trees()
    supertags = list(dict.fromkeys(tag for tree in trees for tag in tree.supertags))
    good = Sentence(trees[0].words, trees[0].supertags)
    bad = Sentence(good.words, good.supertags[::-1])
    rare = Sentence(["oh"], [Category("S[intj]")])
    assert derive_trees([bad, good, rare], supertags, trees) == [trees[0]]


def test_hints_overrule_the_tagger():
    def hinted(words, pos):
        return [Sentence([word], hints={"pos": [pos]}) for word in words.split()] * 200

    nouns, verbs = hinted("table city river apple", "NN"), hinted("die happen arrive disappear", "VB")
    doubtful = [Sentence(["work"], hints={"pos": [pos]}) for pos in ("NN", "VB")]
    *_, noun, verb = guess_supertags(Model.load(ENGLISH), [*nouns, *verbs, *doubtful])
    assert (str(noun.supertags[0]), str(verb.supertags[0])) == ("N", r"S[b]\NP")


def test_variation_adds_words_only_to_english():
    def added(trees):
        known = {word for tree in trees for word in tree.words}
        return {w for sentence in Variation(trees * 100, Random(0)).sample() for w in sentence.words} - known

    trees = english_trees()
    assert {":", ";", "for"} <= added(trees)
    assert not added(trees[1:])
