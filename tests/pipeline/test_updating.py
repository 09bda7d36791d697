import json
import math
import re
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.lm.model import load_native, with_updates
from moses_ext.scratch import scratch_corpus
from moses_ext.tables._native import UpdatedPhraseTable
from moses_ext.tables.lines import read_links
from moses_ext.tables.loading import load_phrase_table
from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines
from tartib.model.config import read_model_config

# Model-written. The demo corpus has no peacock.
SOURCE, TARGET = "لڑکی نے مور دیکھا۔", "The girl saw a peacock."
ELSEWHERE = "استاد نے مور دیکھا۔"


def head(path, count):
    return path.read_text().splitlines()[:count]


@pytest.fixture(scope="module")
def corpus(demo_corpus):
    source, target = head(demo_corpus / "train.ur", 300), head(demo_corpus / "train.en", 300)
    source += [f"لڑکی نے {year} میں کتاب خریدی۔" for year in (1990, 1991)]
    target += [f"The girl bought a book in {year}." for year in (1990, 1991)]
    return {"source": source, "target": target, "source_lang": "ur", "threads": 1}


@pytest.fixture(scope="module")
def trained(corpus, tmp_path_factory):
    return tartib.train(**corpus, out=tmp_path_factory.mktemp("trained") / "model")


@pytest.fixture
def model(trained, tmp_path):
    return shutil.copytree(trained, tmp_path / "model")


def translated(model, *lines, **options):
    return [each.text for each in tartib.translate(model, lines, **options)]


def weights(model):
    return {feature.name: feature.weights for feature in read_model_config(model / "moses.ini").features}


def test_a_new_word_is_learnt_for_other_sentences_and_the_rest_stays(
    model, trained, demo_corpus, cli, tmp_path
):
    assert "peacock" not in translated(model, ELSEWHERE)[0]
    cli("update", model, "--parallel", write_lines(tmp_path / "edits.tsv", [f"{SOURCE}\t{TARGET}"]))
    assert re.fullmatch("The teacher saw (a |the )?peacock.", translated(model, ELSEWHERE)[0])
    assert weights(model) == weights(trained)
    others = head(demo_corpus / "test.ur", 10)
    assert tartib.score(translated(model, *others), [translated(trained, *others)], threads=1).bleu > 90


def test_a_corrected_sentence_comes_back_as_it_was_corrected(model):
    odd = "A peacock — the girl saw it!"
    tartib.update(model, source=[SOURCE, SOURCE], target=[TARGET, odd])
    other = "استاد نے خط لکھا۔"
    alone, in_a_line = translated(model, SOURCE.replace(" ", "  "), f"{other} {SOURCE}")
    assert (alone, in_a_line) == (odd, f"{translated(model, other)[0]} {odd}")
    assert translated(model, SOURCE, glossary={"مور": "peacock"}) == [odd]
    assert "peafowl" in translated(model, SOURCE, glossary={"مور": "peafowl"})[0]
    assert re.search("<b>.*</b>", translated(model, f"<b>{SOURCE}</b>")[0])

    assert tartib.update(model, source=[SOURCE], target=[TARGET]) == 1
    assert tartib.update(model, source=[SOURCE], target=[TARGET]) == 0
    assert translated(model, SOURCE) == [TARGET]
    assert len({path.name.split(".")[1] for path in model.glob("update.*")}) == 1


def test_a_number_in_a_correction_is_learnt_as_its_class(model):
    tartib.update(model, source=["لڑکی نے 1995 میں مور دیکھا۔"], target=["The girl saw a peacock in 1995."])
    assert translated(model, "لڑکی نے 2004 میں مور دیکھا۔") == ["The girl saw a peacock in 2004."]


def test_a_running_translator_keeps_its_model_until_it_reloads(model):
    translator = tartib.Translator(model, glossary={"استاد": "tutor"})
    assert not translator.reload()
    tartib.update(model, source=[SOURCE], target=[TARGET])
    assert "peacock" not in next(translator.translate([ELSEWHERE])).text
    assert translator.reload() and not translator.reload()
    assert {"tutor", "peacock"} <= set(re.findall(r"\w+", next(translator.translate([ELSEWHERE])).text))
    (model / "moses.ini").write_text("[feature]\nNonsense\n")
    with pytest.raises(TartibError):
        translator.reload()
    assert next(translator.translate([SOURCE])).text == TARGET


def test_a_later_training_has_the_pairs_and_later_updates_do_not_count_them_twice(model, corpus):
    tartib.update(model, source=[SOURCE], target=[TARGET])
    tartib.train(**corpus, reordering="none", out=model)
    assert "updates=" not in (model / "moses.ini").read_text()
    assert "peacock" in translated(model, ELSEWHERE)[0]
    tartib.update(model, source=["بطخ"], target=["duck"])
    (table,) = model.glob("update.*.phrase-table.gz")
    assert [line.split(" ||| ")[:2] for line in TextFile(table).lines()] == [["بطخ", "duck"]]


def test_a_later_training_from_given_links_and_derivations_has_the_pairs(demo_corpus, tmp_path):
    names = {"source": "train.ur", "target": "train.en", "alignment": "train.align"}
    options = {role: head(demo_corpus / name, 60) for role, name in names.items()}
    options |= {"tokenized": True, "reordering": "ccg", "threads": 1, "out": tmp_path / "model"}
    model = tartib.train(**options)
    derivations = shutil.copy(model / "derivations.auto.gz", tmp_path)
    tartib.update(model, source=["لڑکی نے مور دیکھا ۔"], target=["the girl saw peacocks ."])
    assert translated(model, "لڑکی نے مور دیکھا ۔") == ["the girl saw peacocks ."]
    tartib.train(**options, derivations=derivations)
    assert any("peacocks" in line for line in TextFile(model / "phrase-table.gz").lines())


def test_tuned_deployed_and_exported_copies(model, demo_corpus, tmp_path, caplog):
    tartib.update(model, source=[SOURCE], target=["Look, a peacock!"])
    dev = head(demo_corpus / "test.ur", 10), [head(demo_corpus / "test.en", 10)]
    tartib.tune(model, *dev, max_iterations=2, out=tmp_path / "tuned", threads=1)
    lines = [SOURCE, ELSEWHERE, "لڑکی نے 2004 میں Nokia خریدی۔", *dev[0]]
    expected = [(each.text, each.score) for each in tartib.translate(tmp_path / "tuned", lines)]
    assert expected[0][0] == "Look, a peacock!"

    moved = tartib.deploy(tmp_path / "tuned", out=tmp_path / "small").rename(tmp_path / "moved")
    with pytest.raises(TartibError, match="holds a trained model"):
        tartib.deploy(moved, out=model)
    tartib.export(model, decoder="moses", out=tmp_path / "stock")
    assert "a part of TranslationModel0" in caplog.text
    assert "updates=" not in (tmp_path / "stock/moses.ini").read_text()
    for folder in (model, tmp_path / "tuned"):
        shutil.rmtree(folder)
    assert [(each.text, each.score) for each in tartib.translate(moved, lines)] == expected
    assert not [*moved.glob("text.*"), *moved.glob("lex.*"), *moved.glob("phrase-table*.gz")]
    assert tartib.update(moved, source=["لڑکی نے بطخ دیکھا۔"], target=["The girl saw a duck."]) == 1
    assert "duck" in translated(moved, "استاد نے بطخ دیکھا۔")[0]


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [(["a", "b"], ["x"], "lines"), (["a", "b"], ["x", " "], "target:2: is empty"), (None, None, "--source")],
)
def test_bad_pairs_change_nothing(model, trained, source, target, message):
    with pytest.raises(TartibError, match=message):
        tartib.update(model, source=source, target=target)
    assert sorted(path.name for path in model.iterdir()) == sorted(path.name for path in trained.iterdir())


def test_a_pair_that_is_too_uneven_to_align_is_still_a_correction(model, caplog):
    target = " ".join(["very"] * 12)
    tartib.update(model, source=["بہت"], target=[target])
    assert "a length ratio above 9" in caplog.text
    assert translated(model, "بہت") == [target]


def test_other_kinds_of_model_and_newer_files_are_refused(model, stored_model):
    with pytest.raises(TartibError, match="is not a phrase-based model"):
        tartib.update(stored_model("synthesis"), source=["a"], target=["x"])
    (model / "updates.json").write_text(json.dumps({"format_version": 2, "pairs": []}))
    with pytest.raises(TartibError, match="only a newer release"):
        tartib.update(model, source=[SOURCE], target=[TARGET])


@pytest.mark.parametrize("kind", ["phrase-raw", "phrase-tokenized"])
def test_a_model_of_the_first_release_takes_updates(stored_model, tmp_path, kind):
    model = shutil.copytree(stored_model(kind), tmp_path / "model")
    tartib.update(model, source=["لڑکی نے مور دیکھا ۔"], target=["the girl saw a peacock ."])
    assert "peacock" in translated(model, "استاد نے مور دیکھا ۔")[0]


def test_a_saved_aligner_finds_the_known_links_of_new_sentences(demo_corpus, tmp_path):
    source, target, gold = (head(demo_corpus / f"train.{name}", 340) for name in ("ur", "en", "align"))
    tartib.align(
        source=source[:300], target=target[:300], tokenized=True, save=tmp_path / "m", out=tmp_path / "a"
    )
    tartib.align(
        source=[*source[300:], ""], target=[*target[300:], "x"], model=tmp_path / "m", out=tmp_path / "b"
    )
    *lines, empty = (tmp_path / "b").read_text().splitlines()
    assert empty == ""

    def f_score(*sides):
        found, right = (
            {(n, link) for n, line in enumerate(side) for link in read_links(line)} for side in sides
        )
        return 2 * len(found & right) / (len(found) + len(right))

    in_training = f_score(head(tmp_path / "a", 300), gold[:300])
    assert f_score(lines, gold[300:]) > in_training - 0.05 > 0.65


def test_added_translations_count_five_times(tmp_path):
    def table(name, *lines):
        return load_phrase_table(TextFile(write_lines(tmp_path / name, lines)), None, 4, 2, "|")

    trained = table(
        "trained", "f ||| x|A ||| 1 1 0.8 1", "f ||| x|B ||| 1 1 0.8 1", "f ||| y|A ||| 1 1 0.2 1"
    )
    added = table("added", "f ||| x|C ||| 1 1 0.5 1", "f ||| z|C z|C ||| 1 1 0.5 1", "g ||| z|C ||| 1 1 1 1")
    merged = UpdatedPhraseTable(trained, added)
    # Training saw x four times and y once. The updates add x and z five times each.
    found = {target: math.exp(scores[2]) for target, scores, *_ in merged.entries("f")}
    assert found == pytest.approx({"x|A": 9 / 15, "x|B": 9 / 15, "y|A": 1 / 15, "z|C z|C": 5 / 15})
    assert "g" in merged and "h" not in merged


@pytest.fixture(scope="module")
def two_models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lms")
    for name, lines in (("trained", ["a b c", "b c a a", "c"]), ("added", ["a d b", "d d a b"])):
        estimate_lm(scratch_corpus(lines, folder), folder / name, order=3)
    return folder, with_updates(load_native(TextFile(folder / "trained"), None), TextFile(folder / "added"))


@given(st.lists(st.sampled_from("abcde"), max_size=8))
def test_the_language_model_is_the_weighted_mean_of_the_two(two_models, words):
    kenlm = pytest.importorskip("kenlm")
    folder, mixed = two_models
    share = 0.01 + 0.29 * 6 / 2006
    trained, added = (
        kenlm.Model(str(folder / name)).full_scores(" ".join(words)) for name in ("trained", "added")
    )
    expected = sum(
        math.log10((1 - share) * 10**first + share * 10**second * (not is_unknown))
        for (first, *_), (second, _, is_unknown) in zip(trained, added, strict=True)
    )
    assert mixed.score(" ".join(words)).log_probability == pytest.approx(expected, abs=1e-4)
