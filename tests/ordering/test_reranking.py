import sys

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.neural.pretrained_lm import PretrainedLm
from synth.ordering import Unit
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


def test_scores_equal_the_networks_own_loss(models, cli, tmp_path):
    reason = "needs the pretrained extra"
    torch, transformers = (pytest.importorskip(name, reason=reason) for name in ("torch", "transformers"))
    with pytest.raises(TartibError, match="cannot load"):
        PretrainedLm(str(tmp_path))

    letters = {letter: number for number, letter in enumerate("ĊĠabcdefghijklmnopqrstuvwxyz")}
    tokenizer = transformers.GPT2Tokenizer(vocab=letters, merges=[])
    torch.manual_seed(1)
    shape = {"vocab_size": 32, "n_positions": 400, "n_embd": 8, "n_layer": 1, "n_head": 1}
    network = transformers.GPT2LMHeadModel(transformers.GPT2Config(**shape, initializer_range=1.0)).eval()
    for part in (tokenizer, network):
        part.save_pretrained(tmp_path)

    sentences = ["a cat", "the old man " * 20 + "sleeps", "b"]  # padded, and in two batches
    expected = []
    for sentence in sentences:
        ids = tokenizer(f"\n {sentence}\n", return_tensors="pt")["input_ids"]
        expected.append(-network(ids, labels=ids).loss.item() * (ids.shape[1] - 1))
    model = PretrainedLm(str(tmp_path))
    assert model.log_probabilities(sentences) == pytest.approx(expected, rel=1e-4)
    assert model.log_probabilities(["a", "b " * 300]) == [0, 0]
    output = cli("order", "run", models["ngram"], "--rerank", tmp_path, stdin="man the old\n")
    assert sorted(output.split()) == ["man", "old", "the"]
