"""The Transformer's scores and search, against decoding each prefix afresh."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tiny_networks

tiny_networks.require()

import torch

from moses_ext.neural.examples import LinkedPair
from moses_ext.neural.learning import Run
from moses_ext.neural.subwords import END, UNKNOWN, learn_subwords
from moses_ext.neural.transformer import scoring, search, training
from moses_ext.neural.transformer.guide import Guide
from moses_ext.neural.transformer.network import Direction, Shape, Transformer
from moses_ext.neural.transformer.system import TransformerSystem

torch.manual_seed(1)
NETWORK = Transformer(Shape(5, 5, 128, 32, 1, 2, has_shortcut=True)).eval().requires_grad_(False)
sentences = st.lists(st.integers(2, 4), max_size=6)


def plain_score(source, target, direction):
    """One piece at a time, with nothing to mask."""
    if direction is Direction.TARGET_TO_SOURCE:
        source, target = target, source
    target = [*(target[::-1] if direction is Direction.RIGHT_TO_LEFT else target), END]
    memory, past, total = NETWORK.encode(torch.tensor([[*source, END]]), direction), None, 0
    for position, (previous, piece) in enumerate(zip([END, *target], target, strict=False)):
        everything = torch.ones(1, 1, position + 1, dtype=torch.bool)
        step = torch.tensor([[previous]]), torch.tensor([[position]])
        states, past, _ = NETWORK.decode(*step, everything, memory, past)
        total += float(NETWORK.logits(states, direction).log_softmax(-1)[0, 0, piece])
    return total


@given(sentences, st.lists(sentences, min_size=1, max_size=6), st.sampled_from(Direction), st.integers(1, 20))
def test_a_list_scores_as_its_sentences_do_alone(source, targets, direction, size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scoring, "_MOST_NODES", size)
        patch.setattr(scoring, "_BATCH_PIECES", size)
        scores = scoring.score_translations(NETWORK, source, targets, direction)
    assert scores == pytest.approx([plain_score(source, target, direction) for target in targets], abs=1e-3)


def test_a_beam_that_holds_everything_finds_the_best_for_each_sentence_of_a_batch(monkeypatch):
    monkeypatch.setattr(search, "LONGEST", 4)
    sources = [[2, 3, 4, 4], [4], [3, 2]]
    targets = [target for length in (1, 2, 3) for target in product([2, 3, 4], repeat=length)]
    for source, found in zip(sources, search.beam_search(NETWORK, sources, 40), strict=True):
        scores = {target: plain_score(source, target, Direction.LEFT_TO_RIGHT) for target in targets}
        assert [each.pieces for each in found] == sorted(targets, key=lambda t: -scores[t] / (len(t) + 1))
        assert [each.score for each in found] == pytest.approx(
            [scores[each.pieces] for each in found], abs=1e-3
        )
        assert all(0 <= position < len(source) for each in found for position in each.attended)


def test_sentences_that_end_early_do_not_disturb_the_others():
    sources = [[2], [3, 4, 2, 2, 3], [4, 4]]
    alone = [search.beam_search(NETWORK, [source], 3)[0] for source in sources]
    together = search.beam_search(NETWORK, sources, 3)
    assert [[each[:2] for each in found] for found in together] == [
        [each[:2] for each in found] for found in alone
    ]
    assert not {UNKNOWN, END} & {piece for found in alone for each in found for piece in each.pieces}


def test_chinese_is_read_in_simplified_characters_and_without_marks_for_words():
    counts = Counter({"学习": 9, "學生": 9, "我们": 9})
    source, target = (learn_subwords(counts, is_written=is_written) for is_written in (False, True))
    assert (
        source.encode(["學習", "学生"]) == source.encode(["学习", "學生"]) != source.encode(["学生", "学习"])
    )
    assert "".join(source.pieces[piece] for piece in source.encode(["學生", "我们"])) == "学生我们"
    assert "".join(target.pieces[piece] for piece in target.encode(["學生", "我们"])) == "▁學生▁我们"


def test_it_learns_to_reverse_sentences_in_all_three_directions_and_to_link_their_words(tmp_path):
    random = np.random.default_rng(1)

    def pair():
        source = list(random.permutation(list("abcdefgh"))[: random.integers(4, 7)])
        links = np.array([(i, len(source) - 1 - i) for i in range(len(source))])
        return LinkedPair(source, [word.upper() for word in reversed(source)], links)

    run = Run(seed=1, minutes=None, threads=1, checkpoints=tmp_path, progress=lambda done, total: None)
    with tiny_networks.tiny_networks(epochs=15):
        model, _ = training.train_transformer([pair() for _ in range(1200)], training.Recipe(), run)
    model.save(tmp_path / "model")
    system, fresh = TransformerSystem(tmp_path / "model"), [pair() for _ in range(20)]
    proposals = system.propose([each.source for each in fresh], [[]] * len(fresh), 2)
    for (_, target, links, *_), (best, _) in zip(fresh, proposals, strict=True):
        assert best == (target, list(map(tuple, links.tolist())))
    for direction in ("l2r", "r2l", "t2s"):
        scores = [system.score(each.source, [each.target, each.target[::-1]], direction) for each in fresh]
        assert sum(right > wrong + 0.5 for right, wrong in scores) >= 18


def test_a_pass_takes_all_sentences_and_a_sample_of_a_dictionary():
    def example(length, is_entry):
        return training._Example(np.zeros(length), np.zeros(length), None, None, is_entry)

    examples = [example(9, False)] * 100 + [example(1, True)] * 5000
    taken = Counter(each.is_entry for each in training._one_pass(examples, 0.1, np.random.default_rng(1)))
    assert taken == {False: 100, True: 50}


def test_it_copies_the_hint_of_a_word_that_it_was_never_taught(tmp_path):
    random = np.random.default_rng(1)

    def word(letters):
        return "".join(random.choice(list(letters), 6))

    links = np.array([(0, 1), (1, 0)])
    pairs = [LinkedPair([word("abcdefgh"), "x"], ["y", word("STUVWXYZ")], links) for _ in range(1500)]
    run = Run(seed=1, minutes=None, threads=1, checkpoints=tmp_path, progress=lambda done, total: None)
    with tiny_networks.tiny_networks(epochs=15):
        model, _ = training.train_transformer(pairs, training.Recipe(), run)
    fresh = {word("abcdefgh"): word("STUVWXYZ") for _ in range(20)}
    model.lexicon.update(fresh)
    model.save(tmp_path / "model")
    proposals = TransformerSystem(tmp_path / "model").propose([[each, "x"] for each in fresh], [[]] * 20, 1)
    assert (
        sum(best.words == ["y", hint] for (best,), hint in zip(proposals, fresh.values(), strict=True)) >= 15
    )


@given(st.lists(st.tuples(sentences, st.floats(-2, 0)), min_size=1, max_size=4), sentences)
def test_a_translation_gains_by_the_posterior_of_each_of_its_ngrams(scored, translation):
    def ngrams(pieces):
        line = [END, *pieces, END]
        return [line[start:end] for end in range(2, len(line) + 1) for start in range(max(0, end - 4), end)]

    masses = np.exp(0.2 * np.array([score for _, score in scored]))
    has = [[ngram in ngrams(pieces) for pieces, _ in scored] for ngram in ngrams(translation)]
    guide, output = Guide(*zip(*scored, strict=True)), [*translation, END]
    gains = [
        gain for n, piece in enumerate(output) for each, gain in guide.gains(output[:n]) if each == piece
    ]
    gains += [guide.unigram_gains.get(piece, 0) for piece in output]
    assert sum(gains) == pytest.approx(0.7 * (has @ masses).sum() / masses.sum())


def test_a_strong_guide_leads_each_sentence_to_its_own_translation(monkeypatch):
    monkeypatch.setattr("moses_ext.neural.transformer.guide._GAIN", 10)
    monkeypatch.setattr(search, "LONGEST", 4)
    wanted = [(2, 3, 4), (4, 2, 3)]
    found = search.beam_search(NETWORK, [[2], [2]], 4, [Guide([pieces], [0]) for pieces in wanted])
    assert [hypotheses[0].pieces for hypotheses in found] == wanted
