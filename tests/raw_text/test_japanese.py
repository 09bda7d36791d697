import sys
from contextlib import contextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.raw_text.tokens import tokenize
from moses_ext.text import japanese

pytestmark = pytest.mark.skipif(not japanese.has_segmenter(), reason="needs the japanese extra")

# Model-written.
PAIRS = {
    "京都の寺院": "temples of Kyoto",
    "東京の大学": "universities of Tokyo",
    "寺院": "temples",
    "大学": "universities",
}
OPTIONS = {"source": list(PAIRS), "target": list(PAIRS.values()), "source_lang": "ja", "reordering": "none"}


@contextmanager
def without_mecab():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "MeCab", None)
        for cached in (japanese.has_segmenter, japanese.load_segmenter):
            cached.cache_clear()
        yield
    japanese.has_segmenter.cache_clear()


def phrase_ends(model):
    return max(phrase.end for phrase in next(tartib.translate(model, ["京都の大学"])).phrases)


def test_words_are_found_around_numbers_and_names():
    (line,) = tartib.tokenize(["1994年にNHKが京都の寺院を紹介した。"], lang="ja", keep_case=True)
    assert line.split() == [
        "1994",
        "年",
        "に",
        "NHK",
        "が",
        "京都",
        "の",
        "寺院",
        "を",
        "紹介",
        "し",
        "た",
        "。",
    ]


@given(st.text("京都寺院のをしたコーヒー々、。「」 a1\u3099𠮷"))
def test_words_hold_the_same_text_as_characters_do(line):
    words, characters = (tokenize(line, "ja", by_character=flag) for flag in (False, True))
    assert "".join(line[t.start : t.end] for t in words) == "".join(line[t.start : t.end] for t in characters)


def test_a_model_keeps_the_units_that_it_was_trained_on(tmp_path, caplog):
    with without_mecab():
        characters = tartib.train(**OPTIONS, out=tmp_path / "characters")
    assert "is cut into characters" in caplog.text
    words = tartib.train(**OPTIONS, out=tmp_path / "words")
    assert (phrase_ends(characters), phrase_ends(words)) == (5, 3)
    with pytest.raises(TartibError, match="takes other text"):
        tartib.Translator(words, combine=characters)
    with without_mecab(), pytest.raises(TartibError, match=r"\[japanese\]"):
        tartib.Translator(words)
