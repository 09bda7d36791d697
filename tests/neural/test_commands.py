"""`--neural` from training to export."""

import logging
import re
import shutil
import subprocess
import sys

import pytest

import tiny_networks

tiny_networks.require()

import tartib
from moses_ext.decoder.markup import MarkedInput, MarkedLine
from moses_ext.errors import TartibError
from moses_ext.features.hooks import Proposal
from moses_ext.features.neural_joint.model import Model as JointModel
from moses_ext.neural.transformer.model import Model
from moses_ext.neural.transformer.system import TransformerSystem
from moses_ext.tables.lines import read_links
from moses_ext.text import TextFile
from synth.synthesis import target_tree
from tartib.model.config import read_model_config
from tartib.model.loading import open_decoder

NETWORKS = ["NeuralJointModel0", "Transformer0", "Transformer1"]


@pytest.fixture(scope="module")
def corpus(demo_corpus):
    return {"source": demo_corpus / "train.ur", "target": demo_corpus / "train.en", "source_lang": "ur"}


@pytest.fixture(scope="module")
def held_out(demo_corpus):
    return [(demo_corpus / name).read_text().splitlines() for name in ("test.ur", "test.en")]


@pytest.fixture(scope="module")
def model(corpus, tmp_path_factory):
    """Of raw text. Its search cannot move a phrase, so only the Transformer knows English order."""
    out = tmp_path_factory.mktemp("neural") / "model"
    with tiny_networks.tiny_networks(epochs=25):
        return tartib.train(**corpus, neural=True, distortion_limit=0, max_length=2, threads=1, out=out)


def without(model, tmp_path, pattern):
    ini = shutil.copytree(model, tmp_path / "without") / "moses.ini"
    ini.write_text(re.sub(rf"(?m)^({pattern}).*\n", "", ini.read_text()))
    return ini.parent


def bleu(model, held_out):
    texts = [each.text for each in tartib.translate(model, held_out[0])]
    return tartib.score(texts, [held_out[1]], lowercase=True, threads=1).bleu


def test_proposals_beat_what_the_search_can_find_and_come_with_links(model, held_out, tmp_path):
    assert bleu(model, held_out) > bleu(without(model, tmp_path, "Transformer"), held_out) + 15
    (best,) = tartib.translate(model, ["استاد نے خط لکھا ۔"])
    assert best.text == "The teacher wrote a letter."
    assert {"0-1", "2-4"} <= set(best.alignment_line().split())


def test_a_score_is_the_weighted_sum_of_the_features_for_proposals_too(model, held_out):
    weights = {feature.name: feature.weights for feature in read_model_config(model / "moses.ini").features}
    lists = list(tartib.Translator(model).translate_nbest([*held_out[0], "استاد نے Xyz لکھا ۔"], 50))
    assert {each.features["Transformer0"][2] for found in lists for each in found} == {0, 1}
    for found in lists:
        assert len({each.text for each in found}) == len(found) <= 5
        assert [each.score for each in found] == sorted((each.score for each in found), reverse=True)
        for each in found:
            products = [
                w * v for name, row in each.features.items() for w, v in zip(weights[name], row, strict=True)
            ]
            assert each.score == pytest.approx(sum(products), abs=1e-2)


def test_tuning_finds_the_searchs_weights_as_if_there_were_no_second_pass(model, held_out, tmp_path):
    alone = tartib.tune(without(model, tmp_path, "Transformer"), *held_out, max_iterations=3).best
    tuning = tartib.tune(model, *held_out, max_iterations=3, out=tmp_path / "tuned")
    weights = {
        f.name: f.weights for f in read_model_config(tmp_path / "tuned/moses.ini").features if f.weights
    }
    assert weights == tuning.best.weights
    assert {name: weights[name] for name in alone.weights} == alone.weights
    assert weights["Transformer0"][-1] == 1
    assert tuning.best.bleu > alone.bleu + 10


def test_a_second_pass_that_only_harms_is_switched_off(model, held_out, tmp_path, monkeypatch):
    monkeypatch.setattr(TransformerSystem, "score", lambda _, source, targets, way: [1.0] * len(targets))
    monkeypatch.setattr(TransformerSystem, "propose", proposing("nonsense " * 30))
    first = tartib.tune(model, *held_out, max_iterations=2, out=tmp_path / "tuned").iterations[0]
    ini = tmp_path / "tuned/moses.ini"
    lines = [f"{name}= {' '.join(map(str, row))}" for name, row in first.weights.items()]
    ini.write_text("\n".join([ini.read_text().partition("[weight]")[0], "[weight]", *lines]))
    assert bleu(ini, held_out) == bleu(without(model, tmp_path, "Transformer"), held_out)


def test_tuning_recovers_when_bad_proposals_fill_the_last_list(model, held_out, tmp_path, monkeypatch):
    """The network loves its own nonsense, but from target to source it knows the right words."""
    references = {line.split()[-2]: set(other.split()) for line, other in zip(*held_out, strict=True)}

    def score(_, source, targets, way):
        if way == "t2s":
            return [-len(set(target) ^ references.get(source[-2], set())) for target in targets]
        return [100.0 * ("nonsense" in target) for target in targets]

    def propose(_, sources, lists, count):
        links = ([(i, 0) for i in range(len(source))] for source in sources)
        return [[Proposal(["nonsense", *["the"] * n], each) for n in range(count)] for each in links]

    monkeypatch.setattr(TransformerSystem, "score", score)
    monkeypatch.setattr(TransformerSystem, "propose", propose)
    iterations = tartib.tune(model, *held_out, max_iterations=2, out=tmp_path / "tuned").iterations
    alone = max(each.bleu for each in iterations[:2])
    assert iterations[2].bleu < 1
    assert iterations[-2].bleu == alone
    assert any(iterations[-1].weights["Transformer1"])


def proposing(text, linked=None):
    """Its first word is linked to those source words, or else to all."""
    return lambda _, sources, lists, count: [
        [Proposal(text.split(), [(i, 0) for i in linked or range(len(source))])] for source in sources
    ]


@pytest.mark.parametrize(
    ("linked", "is_admitted"), [([0], False), ([4], False), ([1], True), ([3], True), ([0, 4], True)]
)
def test_a_proposal_may_not_pass_over_four_words_in_a_row(model, monkeypatch, linked, is_admitted):
    monkeypatch.setattr(TransformerSystem, "propose", proposing("surprise", linked))
    monkeypatch.setattr(
        TransformerSystem, "score", lambda _, s, targets, way: [1e3 * ("surprise" in t) for t in targets]
    )
    ((best,),) = open_decoder(model).translate(["استاد نے خط لکھا ۔"])
    assert ("surprise" in best.text) == is_admitted


@pytest.mark.parametrize(
    ("line", "proposal", "switches", "is_admitted"),
    [
        ("استاد نے خط لکھا ۔", "surprise", [], True),
        ("استاد نے خط لکھا ۔", "surprise 12", [], False),
        ("استاد نے 12 خط لکھا ۔", "surprise", [], False),
        ("استاد نے Xyz لکھا ۔", "surprise", [], False),
        ('استاد نے <n translation="note">خط</n> لکھا ۔', "surprise", ["-xml-input", "exclusive"], False),
        ("استاد نے خط لکھا ۔", "surprise", ["-monotone-at-punctuation"], False),
    ],
)
def test_no_proposal_changes_a_number_a_copied_name_or_a_marked_term(
    model, monkeypatch, line, proposal, switches, is_admitted
):
    monkeypatch.setattr(TransformerSystem, "propose", proposing(proposal))
    monkeypatch.setattr(
        TransformerSystem, "score", lambda _, s, targets, way: [1e3 * ("surprise" in t) for t in targets]
    )
    options = {switches[0][1:].replace("-", "_"): (*switches, True)[1]} if switches else {}
    ((best,),) = open_decoder(model, **options).translate([line])
    assert ("surprise" in best.text) == is_admitted


@pytest.mark.parametrize(
    ("proposal", "english"),
    [("surprise", None), ("surprise note 7", "Surprise Note 7"), ("surprise note", None)],
)
def test_a_proposal_must_have_the_terms_and_numbers_of_raw_text(model, monkeypatch, proposal, english):
    monkeypatch.setattr(TransformerSystem, "propose", proposing(proposal))
    monkeypatch.setattr(
        TransformerSystem, "score", lambda _, s, targets, way: [1e3 * ("surprise" in t) for t in targets]
    )
    (best,) = tartib.translate(model, ["استاد نے 7 خط لکھا۔"], glossary={"خط": "Note"})
    assert best.text == english if english else {"7", "Note"} <= set(re.findall(r"\w+", best.text))


@pytest.mark.parametrize(
    ("tokens", "proposal", "is_admitted"),
    [
        ("@year@", "surprise @year@s", True),
        ("@year@", "surprise @num@", False),
        ("@num@ @num@", "surprise @num@ @num@", False),
    ],
)
def test_a_proposal_must_have_each_class_once(model, monkeypatch, tokens, proposal, is_admitted):
    monkeypatch.setattr(TransformerSystem, "propose", proposing(proposal))
    monkeypatch.setattr(
        TransformerSystem, "score", lambda _, s, targets, way: [1e3 * ("surprise" in t) for t in targets]
    )
    ((best,),) = open_decoder(model).translate([MarkedInput(tokens, "input", 1, MarkedLine(tokens.split()))])
    assert ("surprise" in best.text) == is_admitted


def test_empty_and_overlong_lines_keep_the_searchs_translation(model, held_out, tmp_path):
    lines = ["", re.sub("[۔؟]", "،", " ".join(held_out[0] * 3)), held_out[0][0]]
    assert len(lines[1].split()) > 256
    joined = [each.text for each in tartib.translate(model, lines)]
    alone = [each.text for each in tartib.translate(without(model, tmp_path, "Transformer"), lines)]
    assert joined[:2] == alone[:2]
    assert [bool(text) for text in joined] == [False, True, True]


def test_inspect_why_shows_each_networks_part(model, cli):
    explanation = tartib.inspect_why(model, "استاد نے خط لکھا ۔")
    assert explanation.winner.words == ["the", "teacher", "wrote", "a", "letter", "."]
    assert set(NETWORKS) <= set(explanation.leads)
    assert "Transformer0" in cli("inspect", "why", model, "استاد نے خط لکھا ۔")


def test_a_proposal_can_be_drawn_though_it_has_no_labels(model, demo_corpus, tmp_path):
    tartib.inspect_draw(model, "استاد نے خط لکھا ۔", out=tmp_path / "one.svg")
    tartib.inspect_report(model, source=demo_corpus / "test.ur", sentences=2, out=tmp_path / "report.html")
    assert "wrote" in (tmp_path / "one.svg").read_text()
    assert "Transformer1" in (tmp_path / "report.html").read_text()


def test_each_proposal_gets_one_stand_in_when_two_features_propose(model, held_out, tmp_path):
    ini = shutil.copytree(model, tmp_path / "model") / "moses.ini"
    second = "Transformer name=Second path=transformer.safetensors list-size=19 proposals=12"
    text = ini.read_text().replace("[feature]", f"[feature]\n{second}").replace("list-size=5", "list-size=18")
    ini.write_text(text.replace("[weight]", "[weight]\nSecond= 1 0 0 1"))
    lists = tartib.Translator(ini).translate_nbest(held_out[0][:3], 18)
    flags = {(t.features["Transformer0"][2], t.features["Second"][2]) for found in lists for t in found}
    assert {(1, 0), (0, 1)} <= flags
    assert (1, 1) not in flags


def test_export_says_what_stock_moses_cannot_run(model, tmp_path, caplog):
    with caplog.at_level(logging.WARNING):
        ini = tartib.export(model, decoder="moses", out=tmp_path / "stock")
    assert "NeuralJointModel" in caplog.text
    assert "Transformer" in caplog.text
    assert not list(ini.parent.glob("*.safetensors"))
    ini = tartib.export(model, decoder="tartib-moses", out=tmp_path / "ours")
    assert next(tartib.translate(ini, ["استاد نے خط لکھا ۔"])).text == "the teacher wrote a letter ."


@pytest.mark.parametrize("name", ["joint-model.safetensors", "transformer.safetensors"])
def test_damaged_weights_are_named(model, tmp_path, name):
    file = shutil.copytree(model, tmp_path / "model") / name
    file.write_bytes(file.read_bytes()[:-9] + b"123456789")
    with pytest.raises(TartibError, match=f"{name}: .* is damaged"):
        tartib.Translator(file.parent)


def test_the_joint_model_translates_without_torch(model, tmp_path):
    program = "import sys, tartib; sys.modules['torch'] = None; print(*tartib.translate(sys.argv[1], ['خط']))"
    run = [sys.executable, "-c", program]
    assert b"etter" in subprocess.check_output([*run, without(model, tmp_path, "Transformer")])
    errors = subprocess.run([*run, model], capture_output=True, text=True).stderr
    assert "a Transformer needs torch" in errors.splitlines()[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"neural": True}, "cannot learn from 30 sentence pairs"),
        ({"neural_parts": "joint,lstm"}, "'lstm' cannot be one of the --neural-parts"),
        ({"neural_minutes": 5}, "and --neural"),
        ({"neural": True, "neural_minutes": 0}, "give a positive number"),
        ({"transformer": "nowhere"}, "nowhere: has no model.bin"),
    ],
)
def test_bad_requests_are_refused(tmp_path, options, message):
    with pytest.raises(TartibError, match=message):
        tartib.train(
            source=["a b"] * 30, target=["c d"] * 30, tokenized=True, out=tmp_path / "model", **options
        )


def test_a_corpus_that_is_too_long_in_subwords_is_refused(tmp_path):
    lines = [f"{number} {'7' * 300}" for number in range(200)]  # each digit is a piece
    with pytest.raises(TartibError, match="over 256 subwords"):
        tartib.train(
            source=lines,
            target=lines,
            tokenized=True,
            reordering="none",
            neural_parts="transformer",
            out=tmp_path / "m",
        )


def test_a_missing_extra_is_found_before_any_work(corpus, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(TartibError, match=r"--neural needs torch.*\[neural\]"):
        tartib.train(**corpus, neural=True, out=tmp_path / "model")
    assert not (tmp_path / "model").exists()


def test_other_target_text_is_translated_back_with_links_and_learnt_from(corpus, tmp_path):
    more = [
        "the teacher wrote a letter .",
        "",
        "the teacher wrote a letter .",
        *(f"the girl saw zyzzyva {n}" for n in range(9)),
    ]
    options = {"tokenized": True, "reordering": "supertag", "neural": True, "lm_text": [more]}
    with tiny_networks.tiny_networks(epochs=0.2):
        model = tartib.train(**corpus, **options, out=tmp_path / "model")
    sides = [
        TextFile(model / f"back-translation.{part}.gz").lines() for part in ("source", "target", "links")
    ]
    (source, target, links), *others = zip(*sides, strict=True)
    linked = {(source.split()[i], target.split()[j]) for i, j in read_links(links)}
    assert {("استاد", "teacher"), ("خط", "letter"), ("لکھا", "wrote")} <= linked
    assert len(others) == 9
    assert "▁zyzzyva" in Model.load(model / "transformer.safetensors").target.pieces
    assert "zyzzyva" in JointModel.load(model / "joint-model.safetensors").vocabularies.target
    assert "label-factor=0" in (model / "moses.ini").read_text()


def test_a_synthesis_model_is_reranked_and_keeps_its_trees(demo_corpus, corpus, held_out, tmp_path):
    options = {
        "tokenized": True,
        "source_treebank": demo_corpus / "treebank.ur.conllu",
        "epochs": 1,
        "folds": 1,
    }
    with tiny_networks.tiny_networks(epochs=2):
        model = tartib.synth_train(**corpus, **options, neural=True, threads=1, out=tmp_path / "model")
    for best in tartib.translate(model, held_out[0][:3]):
        assert (
            best.features["Transformer0"][0] < 0 < best.features["Transformer0"][1] == len(best.text.split())
        )
        assert list(target_tree(best).words) == best.text.split()
