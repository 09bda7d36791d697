import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.text import TextFile, split_words
from moses_ext.text.detokenizing import detokenize
from moses_ext.text.languages import guess_language, language_code, tokenize

LANGUAGES = ["en", "ur", "zh", "fr", "und"]


@pytest.mark.parametrize(
    ("language", "line", "words"),
    [
        ("ur", "کیا یہ کتاب ہے؟ ہاں، ہے۔", "کیا یہ کتاب ہے ؟ ہاں ، ہے ۔"),
        ("ur", "كيا يه كِتـــابٌ", "کیا یہ کتاب"),  # Arabic letters, vowel marks, tatweel
        ("ur", "\ufb90\ufe98\ufe8e\ufe8f \ufefb", "کتاب لا"),  # presentation forms
        ("ur", "\u200fخوش\u200cحال\u00a0۱۲٫۵٪\tCOVID-19", "خوشحال 12.5 % COVID-19"),
        ("ur", "گی\u0654ے گي\u0654ے خانه\u0654 ا\u0653م", "گئے گئے خانۂ آم"),
        ("zh", "我們喜歡學習。", "我们 喜欢 学习 。"),
        ("zh", "Ｔｏｍ有１,０００元，對嗎？", "Tom 有 1,000 元 , 对 吗 ?"),
        ("zh", "他說「好」\u3000了", '他 说 " 好 " 了'),
        ("fr", "L'homme, c'est M. Roux.", "L' homme , c' est M. Roux ."),
        ("hi", "यह किताब है।", "यह किताब है ।"),
        ("tr", "Ali'nin 3,5 lirası...", "Ali'nin 3,5 lirası ..."),
        ("ja", "本ですABC。", "本 で す ABC 。"),
    ],
)
def test_tokenizing(language, line, words):
    assert tokenize(line, language) == words.split()


@pytest.mark.parametrize("language", LANGUAGES)
def test_what_looks_like_syntax_comes_back_as_typed(language):
    line = "x | ||| [x] [] ((( < <s> </s> &amp; &#124; NULL UNK http://example.org/a?b=1 me@example.org x"
    assert tokenize(line, language) == line.split()
    assert detokenize(line.split(), language) == line


@pytest.mark.parametrize("language", LANGUAGES)
@given(line=st.text())
def test_words_are_what_native_code_takes_for_words(language, line):
    words = tokenize(line, language)
    assert split_words(" ".join(words)) == " ".join(words).split() == words


@pytest.mark.parametrize(
    ("language", "line"),
    [
        ("en", "\"I can't,\" said Sara's friend (aged 9); it's $5.50, or 10% at 10:30."),
        ("en", "The boys' books say 'no' and/or \"maybe\" so... Don't they?"),
        ("fr", "L'homme est là, n'est-ce pas ?"),
        ("ur", "کیا یہ کتاب ہے؟ ہاں، ہے۔"),
        ("zh", "我们喜欢他，你呢？"),
    ],
)
def test_detokenizing_undoes_tokenizing(language, line):
    assert detokenize(tokenize(line, language), language) == line


@pytest.mark.parametrize("language", ["en", "fr"])
@given(
    words=st.lists(st.sampled_from(["a", "No", "Mr", "b,", "7", "7,", "I"]), min_size=1),
    mark=st.sampled_from(["", ".", "?", "!"]),
)
def test_simple_lines_are_split_as_the_rules_split_them(language, words, mark):
    line = " ".join(words) + mark
    assert tokenize(line, language) == tokenize("; " + line, language)[1:]


def test_real_english_survives_the_round_trip(shared):
    lines = list(TextFile(shared / "data/zh-en/raw/dev.en").lines())
    assert sum(detokenize(tokenize(line, "en"), "en") == line for line in lines) > 0.99 * len(lines)


@pytest.mark.parametrize(
    ("line", "language"),
    [
        ("یہ ایک کتاب ہے", "ur"),
        ("هذا كتاب جديد", "und"),
        ("این یک کتاب است", "und"),
        ("這是 Tom 的書", "zh"),
        ("これは日本語の本です", "und"),
        ("a book", "und"),
        ("", "und"),
    ],
)
def test_guessing_the_language(line, language):
    assert guess_language([line]) == language


def test_language_codes():
    assert [language_code(name) for name in ("zh-TW", "URD", "pt_BR")] == ["zh", "ur", "pt"]
    with pytest.raises(TartibError, match="'Urdu' is not a language code"):
        language_code("Urdu")
