"""What a model cannot translate comes back as typed."""

import re

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.raw_text import units
from moses_ext.raw_text.tokens import token_forms, tokenize
from moses_ext.text import TextFile, split_words

SAME = [
    *("Add 1½ cups", "10³ litres", "1.º", "№ 5", "Acme™", "H₂O and ﬁne ¼"),
    *("-5", "3:1", "-12.5℃", "5 MW", "+3 °C", "2010–2015", "$5.00 or 50%"),
    *("O'Brien", "geht's", "d'art", "six o'clock", "Don’t"),
    *('A 27" screen beats a "big" one.', "the boys' books"),
    *(
        "https://example.org/map?at=31.5,74.3&z=9",
        "https://example.org/wiki/北京",
        "ftp://example.org/a_(b).",
    ),
    *('Click <a href="/help">here</a>.', "<br />", "a<br/>b", "<p> <b>One.</b> Two. </p>", "<i>never closed"),
    *("Hello %s", "%1$d files", "user_name", "@sara", "AT&T", "C++", "/usr/bin", "{0} of ${total}"),
    *("00:00:01,000 --> 00:00:02,000", "Bank of America", "WHO", "New York Times", "a < b and c > d"),
    *("🇵🇰", "👍🏽", "👨‍👩‍👧", "Михаи́л", "e‑mail", "cafe\u0301", "  two  spaces\tand a tab "),
    *(
        "@num@ and @name@",
        "| ||| [x] &amp; <s> <unk>",
        "lower case. and so on",
        "&lt;https://example.org&gt; &lt;b&gt;",
    ),
]


@pytest.mark.parametrize("languages", [("en", "en"), ("ur", "en"), ("zh", "en"), ("de", "en"), ("zh", "zh")])
def test_what_is_copied_comes_back_as_typed(copier, languages):
    assert [(line, found) for line in SAME if (found := copier(*languages)(line)) != line] == []


@pytest.mark.parametrize(
    "unit",
    [
        "2024-01-31T10:00:00Z",
        "http://[::1]:80/a",
        "git@example.org:a/b.git",
        "<?php f(1); ?>",
        ":-)",
        ":name",
    ],
)
def test_the_marks_inside_a_unit_are_not_the_targets_to_respell(copier, unit):
    assert copier("en", "zh")(unit) == unit


@pytest.mark.parametrize(
    ("language", "line", "english"),
    [
        ("zh", "100，200", "100, 200"),
        ("zh", "１２．５％", "12.5%"),
        ("zh", "ＡＢＣ", "ABC"),
        ("ur", "۱،۰۰۰", "1,000"),
        ("ur", "۲۔۵", "2.5"),
        ("ur", "۱۰،۰۰،۰۰۰", "10,00,000"),
        ("ur", "”OK“", '"OK"'),
        ("zh", "－5℃", "-5℃"),
        ("zh", "10～20", "10~20"),
        ("zh", "3万5", "35,000"),
        ("zh", "1万2000", "12,000"),
        ("zh", "3万500", "30,500"),
        ("ur", "’’OK‘‘", '"OK"'),
        ("ur", "notes.txt۔", "notes.txt."),
        ("ur", "5 لاکھ", "5 lakh"),
        ("zh", "请看example.org/help。", "请看 example.org/help."),
        ("zh", "<b>很</b>", "<b>很</b>"),
        ("zh", "OK……", "OK..."),
        ("zh", "A——B", "A — B"),
        ("zh", "《Dune》", '"Dune"'),
        ("zh", "Tom、Mary（WHO）", "Tom, Mary (WHO)"),
        ("zh", "5万", "50,000"),
        ("zh", "1.5亿", "150 million"),
        ("zh", "1亿2000万", "120 million"),
        ("zh", "5千米", "5 千米"),
        ("zh", "3月", "March"),
    ],
)
def test_marks_and_digits_of_another_script_become_english(copier, language, line, english):
    assert copier(language, "en")(line) == english


@pytest.mark.parametrize(
    ("language", "typed", "plain"),
    [
        ("zh", "他看著我。妳說甚麼？", "他看着我。你说什么？"),
        ("ur", "یہ\u200bایک\u200cاچھی\u200bکتاب", "یہ ایک اچھی کتاب"),
        ("ur", "كِتاب ﮐﺘﺎﺏ", "کتاب کتاب"),
        ("en", "don’t “go” co\xadop", 'don\'t "go" coop'),
    ],
)
def test_variants_are_looked_up_as_one(language, typed, plain):
    assert token_forms(typed, language) == token_forms(plain, language)


def test_words_parted_by_unseen_marks_come_out_as_with_spaces(copier):
    assert copier("ur", "en")("یہ\u200bایک\u200cاچھی") == "یہ ایک اچھی"


@pytest.mark.parametrize(
    ("language", "line", "forms"),
    [
        (
            "en",
            "O'Brien can't come at six o'clock, Mr. Li's 28th.",
            "O'Brien ca n't come at six o'clock , Mr. Li 's 28th .",
        ),
        (
            "en",
            "See www.example.org, a@b.org or AT&T's os.path.join().",
            "See www.example.org , a@b.org or AT&T 's os.path.join() .",
        ),
        ("fr", "L'homme d'aujourd'hui", "L' homme d' aujourd' hui"),
        ("zh", "著名的T恤有3.5个", "著名 的 T 恤 有 3.5 个"),
    ],
)
def test_tokens(language, line, forms):
    assert token_forms(line, language) == forms.split()


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("zh", "他说：“（很）好”，对！"),
        ("zh", "他說「好」。"),
        ("zh", "我有 3 个 iPod。"),
        ("ur", "وہ فوراً اعلیٰ ہوا۔"),
        ("fa", "من می\u200cروم."),
        ("fr", "Il dit «\xa0oui\xa0»\xa0!"),
        ("fr", "Il dit « oui » !"),
        ("de", "Er sagt „ja“ dazu."),
        ("th", "น้ำดื่ม"),
        ("en", "It’s “fine” at six o’clock."),
    ],
)
def test_the_target_is_written_as_its_training_text_is(train, language, text):
    tokens = next(tartib.tokenize([text], lang=language))
    links = " ".join(f"0-{j}" for j in range(len(tokens.split())))
    model = train([("x", text)], "en", language, alignment=[links], max_ratio=20, max_length=20)
    assert next(tartib.translate(model, ["x"])).text == text
    assert list(tartib.detokenize([tokens], model=model)) == [text]


PIECES = [
    "a",
    "Bc",
    "1",
    "2.5",
    "-",
    ".",
    ",",
    "'",
    '"',
    "’",
    " ",
    " ",
    "\xa0",
    "<b>",
    "</b>",
    "<br/>",
    "<",
    "很",
    "。",
]
PIECES += [
    "کتاب",
    "\u0301",
    "\u200d",
    "👍",
    "%s",
    "_",
    "@",
    "/",
    "…",
    "½",
    "n't",
    "<code>",
    "</code>",
    "(",
    ")",
    "&",
    "`",
]
lines = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


@pytest.mark.parametrize("language", ["en", "fr", "ru", "ur", "zh"])
@given(line=lines | st.text(st.characters(exclude_categories=["Cs", "Cc", "Zl", "Zp"]), max_size=12))
def test_any_line_survives_a_round_trip(copier, language, line):
    tokens = tokenize(line, language)
    assert all(split_words(token.form) == [token.form] for token in tokens)
    edges = [offset for token in tokens for offset in (token.start, token.end)]
    assert edges == sorted(edges)
    if tokens:
        assert copier(language, language)(line) == line


@given(line=lines)
def test_no_digit_is_lost_or_changed_between_languages(copier, line):
    assert sorted(re.findall(r"\d+", copier("zh", "en")(line))) == sorted(re.findall(r"\d+", line))


@pytest.mark.parametrize(("language", "least"), [("en", 0.99), ("zh", 0.97)])
def test_news_comes_back_as_typed(copier, shared, language, least):
    lines = list(TextFile(shared / f"data/news-zh/newstest2017.{language}").lines())[::5]
    assert sum(copier(language, language)(line) == line for line in lines) >= least * len(lines)


@given(
    st.lists(st.sampled_from([*"ab  .,'?!:-_@/(1`{}%&+中ب", "www", "n't", " a "]), max_size=30), st.booleans()
)
def test_passing_over_plain_words_loses_no_unit(pieces, protects_latin):
    pattern, text = units._pattern(protects_latin), "".join(pieces) + " ".join(SAME)
    plodding = regex.compile(pattern.pattern[pattern.pattern.index("(?P<code>") :], regex.VERBOSE)
    found = [(each.span(), each.lastgroup) for each in pattern.finditer(text) if each.lastgroup]
    assert found == [(each.span(), each.lastgroup) for each in plodding.finditer(text)]
