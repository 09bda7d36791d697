"""On a made-up language in Greek letters, where some words are English ones spelled letter by letter."""

import math
import random
import shutil

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from moses_ext.unknown_words.lexicon import read_lexicon
from moses_ext.unknown_words.spelling import Speller
from moses_ext.unknown_words.transliteration import Transliterator, mine
from tartib.model.loading import open_decoder

SOUNDS = dict(zip("βδκλμνπθψαεο", [*"bdklmnp", "th", "ps", *"aeo"], strict=True))
PLURAL = "ωρ"


def made_up(rng):
    return "".join(rng.choice("βδκλμνπθψ") + rng.choice("αεο") for _ in range(rng.randint(3, 4)))


def spelled(word):
    return "".join(map(SOUNDS.get, word))


@pytest.fixture(scope="module")
def language():
    rng = random.Random(0)
    names = {word: spelled(word) for word in (made_up(rng) for _ in range(400))}
    others = {made_up(rng): spelled(made_up(rng)) for _ in range(600)}
    others |= {word + PLURAL: others[word] for word in list(others)[:50]}
    return names, others


@pytest.fixture(scope="module")
def model(language, tmp_path_factory):
    folder, words = tmp_path_factory.mktemp("greek"), language[0] | language[1]
    files = {
        "source": words,
        "target": words.values(),
        "alignment": ["0-0"] * len(words),
        "lm_text": ["lama"],
    }
    for role, lines in files.items():
        (folder / role).write_text("".join(f"{line}\n" for line in lines))
    return tartib.train(
        **{role: folder / role for role in files},
        out=folder / "model",
        tokenized=True,
        lm_order=2,
        reordering="wbe-msd-bidirectional-fe",
        unknown_words="guess",
    )


def translate(model, line):
    return next(tartib.translate(model, [line]))


def test_mining_finds_the_names_and_their_letters(language, model):
    mined = {
        "".join(unit[0] for unit in units): units for units in mine(read_lexicon(TextFile(model / "lex.f2e")))
    }
    right = [word for word in language[0] if mined.get(word) == [f"{c}:{SOUNDS[c]}" for c in word]]
    assert len(right) >= 0.95 * len(language[0])
    assert len(right) >= 0.95 * len(mined)  # some of the other words look like their translations by chance


def test_spellings_are_a_distribution_with_the_right_one_first(model):
    transliterator = Transliterator(TextFile(model / "transliteration.arpa.gz"), None)
    spellings = transliterator.spellings("ψοθεμα")
    assert spellings[0][0] == "psothema"
    assert sum(math.exp(score) for _, score in spellings) == pytest.approx(1)
    assert transliterator.spellings("ψοж") == []


def test_a_new_name_is_transliterated(model):
    name, word = translate(model, "θαψο"), translate(model, "λαμα")
    assert (name.text, word.text) == ("thapso", "lama")
    assert name.features["Transliteration0"] == pytest.approx([1, 0, 0], abs=0.01)
    assert word.features["Transliteration0"] == pytest.approx([1, 0, 1], abs=0.01)
    assert name.alignment_line().split() == ["0-0"]


def test_a_new_form_gets_the_translation_of_a_known_one(language, model):
    word, meaning = list(language[1].items())[100]
    found = translate(model, word + PLURAL)
    assert found.text == meaning
    # The ending was dropped in 50 trials, and kept the meaning in all; two failures are added.
    assert found.features["Spelling0"][:2] == pytest.approx([1, math.log(50 / 52)], abs=1e-3)
    assert found.features["TranslationModel0"] == translate(model, word).features["TranslationModel0"]


def test_words_that_ran_together_are_split_and_numbers_stay_whole(language, model):
    (word, meaning), (other, its_meaning) = list(language[1].items())[:2]
    lists = tartib.translate_nbest(model, [word + PLURAL + other, f"1947{word}"], 20)
    joined, dated = ({translation.text for translation in found} for found in lists)
    assert f"{meaning} {its_meaning}" in joined
    assert dated == {f"1947 {meaning}", f"{meaning} 1947"}


@pytest.mark.parametrize("word", ["1947", "berlin", "québec", "жук", "a|b", "βα" * 100])
def test_what_cannot_be_guessed_is_copied(model, word):
    (phrase,) = translate(model, word).phrases
    assert (phrase.words, phrase.unknown) == ((word,), True)


def test_an_edit_leaves_more_than_half_of_the_word():
    speller = Speller(
        [("β", "δ", 0.5), ("", "ο", 0.2), (" κα", " ", 0.4), ("α ", "ε ", 0.3), ("α", "ε", 0.1)], "LATIN"
    )
    assert speller.respellings("βα") == {}
    assert speller.respellings("καβα") == {
        "καδα": 0.5,
        "καβε": 0.3,
        "κεβα": 0.1,
        **dict.fromkeys(["οκαβα", "κοαβα", "καοβα", "καβοα", "καβαο"], 0.2),
    }
    assert speller.respellings("καλμα")["λμα"] == 0.4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format_version": 1, "scr', "damaged"),
        (
            '{"format_version": 1, "script": "LATIN", "edits": [["a", "b", 0]]}',
            "damaged",
        ),
        ('{"format_version": 2}', "newer release"),
    ],
)
def test_a_damaged_table_of_edits_is_named(model, tmp_path, content, message):
    copy = shutil.copytree(model, tmp_path / "copy")
    (copy / "spelling.json").write_text(content)
    with pytest.raises(TartibError, match=f"spelling.json.*{message}"):
        translate(copy, "βα")


def test_guesses_have_labels_in_a_ccg_model(demo_corpus, tmp_path):
    files = {role: tmp_path / role for role in ("source", "target", "alignment")}
    for file, ending in zip(files.values(), ("ur", "en", "align"), strict=True):
        file.write_text(
            "".join((demo_corpus / f"train.{ending}").read_text().splitlines(keepends=True)[:100])
        )
    model = tartib.train(**files, out=tmp_path / "model", tokenized=True, lm_order=2, unknown_words="guess")
    (phrase,) = translate(model, "12پانی").phrases
    labels = dict(zip(phrase.words, phrase.factors[1], strict=True))
    assert labels["12"] == "UNK" != labels["water"]


def test_guesses_keep_their_values_when_an_earlier_feature_is_taken_out(stored_model):
    def guessed(decoder):
        (found,) = decoder.translate(["کاماراتو نے کامارہ دیکھا ۔"], nbest=500, distinct=True)
        return {each.text: (each.features["Spelling0"], each.features["Transliteration0"]) for each in found}

    decoder = open_decoder(stored_model("phrase-raw"))
    whole, part = guessed(decoder), guessed(decoder._without(["Distortion0"]))
    assert any(any(transliteration) for _, transliteration in part.values())
    assert {text: part[text] for text in whole if text in part} == {t: whole[t] for t in whole if t in part}
