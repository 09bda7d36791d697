import sys

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.neural.pretrained_lm import PretrainedLm
from synth.ordering import Unit, fusion
from synth.ordering.bags import Bag
from synth.ordering.reranking import Reranking
from synth.ordering.system import Search
from tartib.model.word_ordering import open_systems


def test_the_language_model_sees_plain_text_and_can_overrule_the_system(models):
    system, bag = open_systems(models["ngram"], (), Search()), Bag.of("The man &apos;s")
    own = system.order(bag, 6)
    assert own[0].text != "&apos;s man The"
    liking = Reranking(system, lambda texts: [0 if text == "'s man the" else -1000 for text in texts])
    assert liking.order(bag)[0].text == "&apos;s man The"
    indifferent = Reranking(system, lambda texts: [-1.0] * len(texts))
    assert [o.text for o in indifferent.order(bag, 6)] == [o.text for o in own]


def test_constraints_hold_whatever_the_language_model_likes(models):
    system = open_systems(models["transition"], (), Search())
    reranking = Reranking(system, lambda texts: [float(100 * n) for n in range(len(texts))])
    (best,) = reranking.order(Bag([Unit("man", head=-1), Unit("old", head=0), Unit("the", head=1)]))
    assert best.words[best.tree.heads[best.words.index("the")]] == "old"
    assert reranking.constraints == system.constraints


def test_without_torch_the_error_names_the_extra(models, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(TartibError, match=r"\[pretrained\]"):
        tartib.order(models["ngram"], ["a b"], rerank="gpt2")


@pytest.fixture(scope="module")
def tiny_lm(tmp_path_factory):
    """Its folder, its tokeniser, which has a piece for each letter, and its network."""
    reason = "needs the pretrained extra"
    torch, transformers = (pytest.importorskip(name, reason=reason) for name in ("torch", "transformers"))
    folder = tmp_path_factory.mktemp("lm")
    letters = {letter: number for number, letter in enumerate("ĊĠabcdefghijklmnopqrstuvwxyz")}
    tokenizer = transformers.GPT2Tokenizer(vocab=letters, merges=[])
    torch.manual_seed(1)
    shape = {"vocab_size": 32, "n_positions": 400, "n_embd": 8, "n_layer": 1, "n_head": 1}
    network = transformers.GPT2LMHeadModel(transformers.GPT2Config(**shape, initializer_range=1.0)).eval()
    for part in (tokenizer, network):
        part.save_pretrained(folder)
    return folder, tokenizer, network


def test_scores_equal_the_networks_own_loss(models, cli, tiny_lm, tmp_path):
    folder, tokenizer, network = tiny_lm
    with pytest.raises(TartibError, match="cannot load"):
        PretrainedLm(str(tmp_path))
    sentences = ["a cat", "the old man " * 20 + "sleeps", "b"]  # padded, and in two batches
    expected = []
    for sentence in sentences:
        ids = tokenizer(f"\n {sentence}\n", return_tensors="pt")["input_ids"]
        expected.append(-network(ids, labels=ids).loss.item() * (ids.shape[1] - 1))
    model = PretrainedLm(str(folder))
    assert model.log_probabilities(sentences) == pytest.approx(expected, rel=1e-4)
    assert model.log_probabilities(["a", "b " * 300]) == [0, 0]
    output = cli("order", "run", models["ngram"], "--rerank", folder, stdin="man the old\n")
    assert sorted(output.split()) == ["man", "old", "the"]


@pytest.mark.parametrize("most_nodes", [0, 2000])
def test_a_fused_search_adds_the_networks_own_log_probability(models, tiny_lm, monkeypatch, most_nodes):
    folder, tokenizer, network = tiny_lm
    monkeypatch.setattr("moses_ext.neural.prefix_tree._MOST_NODES", most_nodes)
    monkeypatch.setattr("moses_ext.neural.prefix_tree._BATCH_PIECES", 7)
    (plain,) = tartib.order_nbest(models["transition"], ["man The old the"], 100, beam=0)
    expected = {}
    for ordering in plain:
        ids = tokenizer(f"{fusion.PROMPT} {ordering.text.lower()}\n", return_tensors="pt")["input_ids"]
        scores = network(ids).logits[0, :-1].log_softmax(-1).gather(1, ids[0, 1:, None])
        of_sentence = scores[len(tokenizer(fusion.PROMPT)["input_ids"]) - 1 :].sum().item()
        expected[ordering.text.lower()] = ordering.score + fusion.WEIGHT * of_sentence
    (fused,) = tartib.order_nbest(models["transition"], ["man The old the"], 100, beam=0, fuse=folder)
    assert len(fused) == 12
    assert {each.text.lower(): each.score for each in fused} == pytest.approx(expected, abs=1e-2)
    assert fused[0].text.lower() == max(expected, key=expected.get)


def test_a_fused_model_steers_the_narrowest_search(models, tiny_lm, monkeypatch):
    def gains(self, beginnings):
        return [[1000.0 * (place == len(each)) for place in range(3)] for each in beginnings]

    monkeypatch.setattr(fusion.Fusion, "gains", gains)
    as_in_bag = " ".join(unit.words[0] for unit in Bag.of("the old man").units)
    (found,) = tartib.order(models["transition"], ["the old man"], beam=1, fuse=tiny_lm[0])
    assert found.text == as_in_bag != next(tartib.order(models["transition"], ["the old man"], beam=1)).text


def test_a_bag_that_is_too_long_for_the_fused_model_is_ordered_without_it(models, tiny_lm, cli):
    bag = f"the man {'o' * 400}\n"
    alone = cli("order", "run", models["transition"], "--beam", "24", stdin=bag)
    assert cli("order", "run", models["transition"], "--fuse", tiny_lm[0], stdin=bag) == alone
    with pytest.raises(TartibError, match="the ngram system has no --fuse"):
        tartib.order(models["ngram"], ["a b"], fuse=tiny_lm[0])
