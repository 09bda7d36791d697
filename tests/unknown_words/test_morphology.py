"""Guesses between two languages of one script."""

import json
import math
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
import tiny_german
from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from moses_ext.unknown_words.compounds import morphology_guesses
from moses_ext.unknown_words.guessing import Entry
from moses_ext.unknown_words.lexicon import Lexicon, read_lexicon
from moses_ext.unknown_words.morphology import Morphology
from tartib.model.loading import open_decoder
from tiny_german import NOUNS, OTHERS


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return tiny_german.train(tmp_path_factory.mktemp("german") / "model", lm_text=[["tischlampe"]])


@pytest.fixture(scope="module")
def morphology(model):
    return Morphology.load(TextFile(model / "morphology.json"))


def translate(model, line):
    return next(tartib.translate(model, [line]))


def guessed(word, morphology, words=NOUNS):
    def look_up(source, _):
        return [Entry(words[source], (0,))] if source in words else []

    return {guess.target for guess in morphology_guesses(word, morphology, look_up, lambda _: False)}


def test_endings_links_and_parts_are_learned(morphology):
    # Each share is of the cases in the corpus, with two failures added for a change and one for a part.
    assert morphology.endings == {"s": {"": round(5 / 7, 4)}, "": {"s": round(5 / 7, 4)}}
    assert morphology.links == {"s": {"": round(5 / 7, 4)}, "": {"e": round(4 / 6, 4)}}
    assert morphology.modifiers["plastik"] == {"plastic": round(2 / 3, 4)}
    assert morphology.heads["hut"] == {"hat": round(2 / 3, 4)}


@pytest.mark.parametrize(
    ("word", "meaning"),
    [
        ("fensters", "window"),
        ("gartenlampe", "garden lamp"),
        ("königstasche", "king bag"),
        ("schulfensters", "school window"),
        ("plastiktisch", "plastic table"),
        ("lehrerhut", "teacher hat"),
        ("schulgartenfenster", "school garden window"),
        ("garten-bad", "garden bath"),
        ("fedex-wagen", "fedex car"),
        ("garten-", "garden"),
    ],
)
def test_a_new_word_is_made_of_known_ones(model, word, meaning):
    assert translate(model, word).text == meaning


def test_a_guess_has_the_scores_of_its_parts(model):
    found, king, lamp = (translate(model, word).features for word in ("königslampe", "könig", "lampe"))
    both = map(sum, zip(king["TranslationModel0"], lamp["TranslationModel0"], strict=True))
    assert found["TranslationModel0"] == pytest.approx(list(both))
    assert found["Morphology0"] == pytest.approx([math.log(5 / 7), 1, -2 / 5, 0, 0, 0], abs=1e-3)
    learned = translate(model, "plastiktisch").features["Morphology0"]
    assert learned[3:] == pytest.approx([1, math.log(2 / 3), 0], abs=1e-3)


@pytest.mark.parametrize(
    "word",
    [
        *["1947", "3-zimmer", "zimmer12", "--garten", "garten_lampe", "gartenlampe.de", "-", "garten" * 6],
        "münchen",
        "steins",  # too short for another ending
        "daniels",  # another form of a name
        "tischlampe",  # the language model knows it
        "gartenort",  # a short part that no known compound has
        "erdelehrer",  # nor has any either of these, and one is short
        "stein-meier",
        *["@num@", "@num@-zimmer", "@year@s", "nummers", "zimmernummer"],
    ],
)
def test_what_may_be_a_name_a_number_or_a_class_is_copied(model, word):
    (phrase,) = translate(model, word).phrases
    assert (phrase.words, phrase.unknown) == ((word,), True)


def test_a_word_after_a_copied_one_is_taken_for_a_surname(model):
    def words(line):
        return set(translate(model, line).text.split())

    assert words("anna steinwagen") == {"anna", "steinwagen"}
    assert words("anna tisch steinwagen") == {"anna", "table", "stone", "car"}
    assert words("12 steinwagen") == {"12", "stone", "car"}
    assert words("@num@ steinwagen") == {"@num@", "stone", "car"}


def test_nothing_is_learned_from_class_words(model):
    translations = read_lexicon(TextFile(model / "lex.f2e")).translations
    assert "@year@" not in translations
    assert list(translations["nummer"]) == ["number"]


def test_class_words_are_not_guessed_at_between_scripts_either(stored_model):
    (number,), (name,) = open_decoder(stored_model("phrase-raw")).translate(["12کتاب", "@num@کتاب"])
    assert "book" in number.text
    assert name.text == "@num@کتاب"


def test_a_compound_has_the_case_of_its_last_part(morphology):
    words = {"Garten": "garden", "Lampe": "lamp", "schön": "fine"}
    assert guessed("Gartenlampe", morphology, words) == {"garden lamp"}
    assert guessed("gartenschön", morphology, words) == {"garden fine"}
    assert guessed("GartenLampe", morphology, words) == guessed("GARTEN", morphology, words) == set()
    assert guessed("FedEx-Lampe", morphology, words) == {"FedEx lamp"}
    assert guessed("Gartenschön", morphology, words) == set()


def test_a_word_does_not_become_punctuation(morphology):
    assert guessed("fensters", morphology, {"fenster": "."}) == set()


LONG_NOUNS = sorted(noun for noun in NOUNS if len(noun) >= 5)


@given(
    nouns=st.lists(st.sampled_from(LONG_NOUNS), min_size=2, max_size=4), link=st.sampled_from(["", "s", "-"])
)
def test_any_compound_of_long_words_is_found(morphology, nouns, link):
    assert " ".join(map(NOUNS.get, nouns)) in guessed(link.join(nouns), morphology)


@given(code=st.from_regex(r"[a-z]*[7½@_./][a-z]*", fullmatch=True), noun=st.sampled_from(LONG_NOUNS))
def test_no_word_with_a_digit_or_a_sign_is_guessed_at(morphology, code, noun):
    for word in (f"{code}-{noun}", code + noun, noun + code):
        assert guessed(word, morphology) == set()


@pytest.mark.parametrize(
    ("source", "script", "shares"),
    [("haus", "LATIN", True), ("дом", "CYRILLIC", True), ("дом", "LATIN", False), ("房子", "CJK", False)],
)
def test_which_languages_share_a_script(source, script, shares):
    assert Lexicon({source: {}, "x": {}}, script).shares_script is shares


@pytest.mark.parametrize("corpus", ["two scripts", "nothing to learn"])
def test_other_models_do_not_have_the_feature(tmp_path, corpus):
    cyrillic = str.maketrans("abcdefghiklmnoprstuwz", "абцдефгхиклмнопрстувз")
    words = {word.translate(cyrillic): meaning for word, meaning in (NOUNS | OTHERS).items()}
    model = tiny_german.train(tmp_path / "model", words if corpus == "two scripts" else NOUNS)
    assert "Morphology" not in (model / "moses.ini").read_text()
    assert not (model / "morphology.json").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"links": None}, "damaged"),
        ({"endings": {"s": {"": 0}}}, "damaged"),
        ({"heads": {"hut": {"": 0.5}}}, "damaged"),
        ({"format_version": 2}, "newer release"),
    ],
)
def test_a_damaged_file_is_named(model, tmp_path, change, message):
    file = shutil.copytree(model, tmp_path / "copy") / "morphology.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(TartibError, match=f"morphology.json.*{message}"):
        translate(file.parent, "garten")
