"""Models that users bring: CTranslate2's, a causal LM, and an encoder for word links. All are made here."""

from pathlib import Path

import pytest

import tiny_networks

tiny_networks.require()
transformers = pytest.importorskip("transformers", reason="needs the extra pretrained")

import ctranslate2
import sentencepiece
import torch

import tartib
from moses_ext.errors import TartibError
from moses_ext.neural.transformer.network import Shape

SOURCE = ["das Haus", "das Buch", "ein Buch", "ein Haus ist alt", "das Buch ist alt"]
TARGET = ["the house", "the book", "a book", "a house is old", "the book is old"]
CORPUS = {"source": SOURCE, "target": TARGET, "source_lang": "de", "reordering": "msd-fe"}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A CTranslate2 model with random weights, and the other files of a converted OPUS-MT model."""
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts/bench")
    from transformer import write_random_model

    (folder := tmp_path / "given").mkdir()
    vocabularies = []
    for name, text in ("source", SOURCE), ("target", TARGET):
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=(form for line in text for form in (line.lower(), line.capitalize())),
            model_prefix=tmp_path / name,
            model_type="word",
            vocab_size=20,
            hard_vocab_limit=False,
            minloglevel=2,
        )
        (tmp_path / f"{name}.model").rename(folder / f"{name}.spm")
        vocabularies.append((tmp_path / f"{name}.vocab").read_text().split()[::2])
    write_random_model(folder, Shape(0, 0, 8, 8, 1, 1), *vocabularies)
    return folder


def test_a_ctranslate2_model_scores_ordinary_text_and_proposes_linked_tokens(folder, tmp_path):
    model = tartib.train(**CORPUS, transformer=folder, out=tmp_path / "model")
    network = ctranslate2.Translator(str(folder))
    folder.rename(tmp_path / "gone")
    (found,) = tartib.Translator(model).translate_nbest(["das Haus ist alt"], 50)
    own = next(each for each in found if each.text == "the house is old")
    pieces = ["▁Das", "▁haus", "▁ist", "▁alt"], ["▁The", "▁house", "▁is", "▁old"]
    (scored,) = network.score_batch(*([each] for each in pieces))
    assert own.features["GivenTransformer0"] == pytest.approx([sum(scored.log_probs), 4, 0, 0], abs=1e-3)

    proposals = [each for each in found if each.features["GivenTransformer0"][2]]
    links = {(i, each.phrases[0].words[j]) for each in proposals for i, j in each.phrases[0].links}
    assert links
    assert links <= {(0, "the"), (1, "house"), (2, "is"), (3, "old")}
    assert all(each.text.islower() for each in proposals)


def test_a_damaged_ctranslate2_model_is_refused_by_its_own_name(folder, tmp_path):
    (folder / "model.bin").write_bytes((folder / "model.bin").read_bytes()[:200])
    with pytest.raises(TartibError, match="given: is no CTranslate2 translation model"):
        tartib.train(**CORPUS, transformer=folder, out=tmp_path / "model")


def test_a_causal_lm_scores_the_detokenised_text(tmp_path, monkeypatch):
    letters = {letter: number for number, letter in enumerate("ĊĠTabcdefghijklmnopqrstuvwxyz")}
    tokenizer = transformers.GPT2Tokenizer(vocab=letters, merges=[])
    shape = {"vocab_size": 32, "n_positions": 40, "n_embd": 8, "n_layer": 1, "n_head": 1}
    network = transformers.GPT2LMHeadModel(transformers.GPT2Config(**shape, initializer_range=1.0)).eval()
    for part in (tokenizer, network):
        part.save_pretrained(tmp_path / "lm")
    model = tartib.train(**CORPUS, rerank=tmp_path / "lm", out=tmp_path / "model")
    found, too_long, empty = tartib.Translator(model).translate_nbest(["das Haus", "das Haus " * 9, ""], 20)
    ids = tokenizer("\n The house\n", return_tensors="pt")["input_ids"]
    expected = -network(ids, labels=ids).loss.item() * (ids.shape[1] - 1)
    own = next(each for each in found if each.text == "the house")
    assert own.features["PretrainedLM0"] == pytest.approx([expected, 2], rel=1e-4)
    assert too_long[0].features["PretrainedLM0"] == empty[0].features["PretrainedLM0"] == [0, 0]

    translator = tartib.Translator(model)
    (first,) = translator.translate(["das Haus"])
    monkeypatch.setattr(transformers.GPT2LMHeadModel, "forward", None)  # a list is scored only once
    assert [each.features for each in translator.translate(["das Haus"])] == [first.features]

    ini = model / "moses.ini"
    ini.write_text(ini.read_text().replace(str(tmp_path / "lm"), "nobody/nothing"))
    with pytest.raises(TartibError, match=r"not on this machine.*hf download nobody/nothing"):
        tartib.Translator(model)


def test_an_encoder_links_the_words_whose_pieces_it_finds_alike(tmp_path):
    """Its layers do nothing, and a piece has the same vector as its translation."""
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "alt", "##es", "haus", "'", "old", "house"]
    tokenizer = transformers.BertTokenizer(vocab={piece: number for number, piece in enumerate(pieces)})
    shape = {"hidden_size": 16, "num_hidden_layers": 3, "num_attention_heads": 1, "intermediate_size": 4}
    network = transformers.BertModel(
        transformers.BertConfig(vocab_size=11, max_position_embeddings=8, **shape)
    )
    with torch.no_grad():
        for name, weights in network.named_parameters():
            weights.fill_("LayerNorm.weight" in name)
        network.embeddings.word_embeddings.weight.copy_(torch.eye(16)[[*range(9), 5, 7]])
    for part in (tokenizer, network):
        part.save_pretrained(tmp_path / "bert")
    source = ["altes haus &apos;", "", "haus alt " + "altes " * 2 + "&apos;"]
    target = ["' house old", "house", "old house"]
    options = {"source": source, "target": target, "tokenized": True, "aligner": str(tmp_path / "bert")}
    tartib.align(**options, out=tmp_path / "links")
    assert (tmp_path / "links").read_text().splitlines() == ["0-2 1-1 2-0", "", "0-1 1-0 2-0 3-0"]
    with pytest.raises(TartibError, match="one or the other"):
        tartib.train(**options, alignment=["", "", ""], out=tmp_path / "model")
