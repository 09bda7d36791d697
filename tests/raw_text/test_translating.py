"""Numbers, names, tags and sentences through a model that does translate, and reorders."""

import pickle
import random
import re
import shutil
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.text import TextFile


@pytest.fixture(scope="module")
def translator(urdu):
    return tartib.Translator(urdu, threads=1)


@pytest.fixture(scope="module")
def translate(translator):
    return lambda line: next(translator.translate([line])).text


@pytest.mark.parametrize(
    ("line", "english"),
    [
        ("لڑکے نے 1987 میں ۱۷ کتابیں خریدی۔", "The boy bought 17 books in 1987."),
        ("لڑکے نے 21 مئی کو 12 کتابیں خریدی۔", "The boy bought 12 books on the 21st of May."),
        ("لڑکے نے 13 مئی کو کتاب خریدی۔", "The boy bought a book on the 13th of May."),
        ("%s کتابیں", "%s books"),
        ("لڑکی نے Bank of America دیکھی۔", "The girl saw Bank of America."),
        ("لڑکی نے 2011 میں example.org/a?b=1,2 دیکھی۔", "The girl saw example.org/a?b=1,2 in 2011."),
        ("لڑکی نے <code>x < 1</code> دیکھی۔", "The girl saw <code>x < 1</code>."),
    ],
)
def test_context_places_units_that_were_never_seen(translate, line, english):
    assert translate(line) == english


@pytest.mark.parametrize("classes", [True, False])
def test_every_number_keeps_its_value(train, urdu_pairs, urdu, classes):
    model = urdu if classes else train(urdu_pairs, "ur", "en", classes=False)
    assert ("@year@" in "".join(TextFile(model / "lm.arpa.gz").lines())) == classes
    numbers = [str(number) for number in (*range(1, 201), *range(1900, 2031))]
    found = tartib.translate(model, [f"لڑکے نے {number} میں کتاب خریدی۔" for number in numbers])
    assert [re.findall(r"\d+", each.text) for each in found] == [[number] for number in numbers]


def test_each_phrase_pair_has_the_same_classes_on_both_sides(urdu):
    pairs = [line.split(" ||| ")[:2] for line in TextFile(urdu / "phrase-table.gz").lines()]
    classes = [[sorted(re.findall("@[a-z]+@", side)) for side in pair] for pair in pairs]
    assert any(source for source, _ in classes)
    assert all(source == target for source, target in classes)


def test_tuning_sees_the_classes_of_its_references(urdu, tmp_path):
    source = ["لڑکے نے 1975 میں New York Times خریدی۔", "لڑکی نے 23 مئی کو 7 کتابیں دیکھی۔"]
    references = ["The boy bought New York Times in 1975.", "The girl saw 7 books on the 23rd of May."]
    tuning = tartib.tune(urdu, source, [references], out=tmp_path / "tuned", max_iterations=2)
    assert tuning.best.bleu == pytest.approx(100)
    assert [each.text for each in tartib.translate(tmp_path / "tuned", source)] == references


@pytest.mark.parametrize(
    ("line", "english"),
    [
        (
            'لڑکے نے <a href="/a?b=1&amp;c">سرخ</a> کتاب <b>خریدی</b>۔',
            'The boy <b>bought</b> a <a href="/a?b=1&amp;c">red</a> book.',
        ),
        ("<p>لڑکے نے <i><b>Honda</b> خریدی</i>۔</p>", "<p>The boy <i>bought <b>Honda</b></i>.</p>"),
        ("لڑکے نے Honda خریدی<br/>لڑکی نے Nokia دیکھی", "The boy bought Honda<br/>The girl saw Nokia"),
        ('لڑکے نے <img src="a.png"> Honda خریدی۔', 'The boy bought <img src="a.png"> Honda.'),
        (
            'لڑکے نے <span translate="no">کتاب</span> خریدی۔',
            'The boy bought <span translate="no">کتاب</span>.',
        ),
    ],
)
def test_tags_go_around_the_translation_of_what_they_held(translate, line, english):
    assert translate(line) == english


WORDS = st.sampled_from(["لڑکے", "نے", "سرخ", "کتاب", "خریدی", "1990", "میں", "۔", "ژ", "<br/>", "<img/>"])
TREES = st.recursive(
    st.lists(WORDS, max_size=4).map(" ".join),
    lambda inner: st.lists(inner, min_size=1, max_size=3).flatmap(
        lambda parts: st.sampled_from(["{}", "<b>{}</b>", "<i>{}</i>", "<p>{}</p>"]).map(
            lambda form: form.format(" ".join(parts))
        )
    ),
)


def shape(element):
    return element.tag, sorted(map(shape, element))


@given(line=TREES)
def test_tags_keep_their_nesting(translate, line):
    source, target = (ElementTree.fromstring(f"<root>{text}</root>") for text in (line, translate(line)))
    assert shape(target) == shape(source)


def test_tags_of_any_depth_come_back(translate):
    line = "<b>کتاب " * 300 + "</b>" * 300
    assert re.findall("</?b>", translate(line)) == re.findall("</?b>", line)


def test_sentences_in_a_line_are_translated_as_each_alone(translator, urdu_pairs):
    sentences = [source for source, _ in urdu_pairs[:150:30]]
    apart = list(translator.translate(sentences))
    (together,) = translator.translate([" ".join(sentences)])
    assert together.text == " ".join(each.text for each in apart)
    assert together.score == pytest.approx(sum(each.score for each in apart))
    assert pickle.loads(pickle.dumps(together)).text == together.text


def test_phrases_and_links_count_the_words_that_tokenize_gives(translator):
    line = "لڑکی نے New York Times دیکھی۔ لڑکے نے 5 کتابیں خریدی۔"
    (found,), source = (
        next(translator.translate_nbest([line], 1)),
        next(tartib.tokenize([line], lang="ur")).split(),
    )
    assert found.text == "the girl saw new york times . the boy bought 5 books ."
    assert sorted(i for each in found.phrases for i in range(each.start, each.end)) == list(
        range(len(source))
    )
    links = [map(int, link.split("-")) for link in found.alignment_line().split()]
    linked = {(source[i], found.text.split()[j]) for i, j in links}
    assert {("york", "york"), ("5", "5"), ("خریدی", "bought")} <= linked


def test_the_list_of_a_line_has_the_best_sums_of_its_sentences(translator):
    sentences = ["لڑکی نے کتاب دیکھی۔", "لڑکے نے سرخ گاڑی خریدی۔"]
    first, second, both = translator.translate_nbest([*sentences, " ".join(sentences)], 12, distinct=True)
    sums = sorted((a.score + b.score for a in first for b in second), reverse=True)
    assert [each.score for each in both] == pytest.approx(sums[:12])


def test_lists_can_be_had_as_ordinary_text(cli, urdu):
    line, english = "لڑکی نے 1999 میں Honda دیکھی۔", "The girl saw Honda in 1999."
    tokens = cli("translate", urdu, "--nbest", 3, stdin=line)
    assert tokens.startswith("0 ||| the girl saw honda in 1999 .  ||| ")
    ordinary = cli("translate", urdu, "--nbest", 3, "--detokenize", stdin=line)
    assert ordinary.startswith(f"0 ||| {english}  ||| ")
    assert cli("detokenize", urdu, stdin=tokens).splitlines()[0] == ordinary.splitlines()[0]
    assert cli("detokenize", "--lang", "en", stdin="it &apos;s &quot; so &quot; .") == 'it\'s "so".\n'
    assert "either a model, or --lang" in cli("detokenize", fails=True)


def test_a_line_with_one_sentence_too_long_is_left_empty(urdu):
    lines = ["کتاب۔ سرخ سرخ سرخ سرخ کتاب۔", "Honda"]
    found = tartib.translate(urdu, lines, max_sentence_length=3)
    assert [next(found).text, next(found).text] == ["", "Honda"]
    with pytest.raises(TartibError, match="input:1: 6 words"):
        next(found)


def test_a_page_keeps_its_structure_and_its_text_stays_text(cli, urdu):
    page = (
        '<ul>\r\n<li>لڑکی نے <a href="x">Honda</a> دیکھی۔</li><li>&lt;script&gt;a()&lt;/script&gt;</li></ul>'
    )
    assert cli("translate", urdu, "--format", "html", stdin=page) == page.replace(
        'لڑکی نے <a href="x">Honda</a> دیکھی۔', 'The girl saw <a href="x">Honda</a>.'
    )


def test_subtitles_and_catalogues(urdu, tmp_path):
    cue = "1\n00:00:01,000 --> 00:00:02,000\n<i>{}</i>\n"
    (tmp_path / "a.srt").write_text(cue.format("لڑکی نے کتاب دیکھی۔"))
    assert tartib.translate_document(urdu, tmp_path / "a.srt", "srt") == cue.format("The girl saw a book.")
    (tmp_path / "a.po").write_text('msgid "لڑکی نے %s دیکھی۔"\nmsgstr ""\n')
    assert 'msgstr "The girl saw %s."' in tartib.translate_document(urdu, tmp_path / "a.po", "po")


def test_a_tokenised_model_says_when_it_gets_raw_text(cli, demo_model, caplog):
    list(tartib.translate(demo_model, ["یہ کتاب ہے ۔"]))
    assert "looks like raw text" not in caplog.text
    list(tartib.translate(demo_model, ["یہ کتاب ہے۔"] * 3))
    assert caplog.text.count("Line 1 looks like raw text") == 1
    assert "a document is raw text" in cli("translate", demo_model, "--format", "srt", fails=True)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("orthography.json", '"format_version": 1', '"format_version": 2', "only a newer release reads"),
        ("orthography.json", '"spellings"', "", "orthography.json.*damaged"),
        ("manifest.json", '"text_version": 2', '"text_version": 3', "only a newer release knows"),
    ],
)
def test_rules_that_are_newer_or_damaged_are_refused(urdu, tmp_path, file, old, new, message):
    path = shutil.copytree(urdu, tmp_path / "model") / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(TartibError, match=message):
        tartib.Translator(path.parent)


def test_brackets_are_kept_though_the_table_has_only_words_for_them(train):
    pairs = [("a ( b ) c", "A of B on C")]
    model = train(pairs, "de", "en", alignment=["0-0 1-1 2-2 3-3 4-4"])
    found = tartib.translate(model, ["a (b) c", "a b) c", "a :: b"])
    assert [each.text for each in found] == ["A (B) C", "A B on C", "A :: B"]


def test_a_bracket_from_the_table_stays_only_with_a_partner(train):
    pairs = [("a", "A ("), ("b", "B )"), ("c", "C"), ("d", ")"), ("e", "E ]")]
    model = train(pairs, "de", "en", alignment=["0-0 0-1", "0-0 0-1", "0-0", "0-0", "0-0 0-1"])
    expected = {
        "a b": "A (B)",
        "b c": "B C",
        "c a": "C A",
        "c d c": "C C",
        "a e b": "A (E B)",
        "c (b) c": "C (B) C",
        "a (c) b": "A ((C) B)",
        "c (a) b": "C (A) B",
        "c) b": "C) B)",
    }
    found = list(tartib.translate(model, list(expected), distortion_limit=0))
    assert [each.text for each in found] == list(expected.values())
    assert [word for phrase in found[1].phrases for word in phrase.words] == ["b", "c"]


@pytest.mark.parametrize("limit", [1, 3, 10])
def test_brackets_keep_what_they_hold_and_leave_the_search_a_way_out(urdu, limit):
    english = {"لڑکے": "boy", "کتاب": "book", "خریدی": "bought", "سرخ": "red", "Nokia": "nokia", "5": "5"}
    translator = tartib.Translator(urdu, distortion_limit=limit, pop_limit=5, threads=1)
    generator = random.Random(limit)

    def outline(text):
        """What each pair of brackets holds, in any order."""
        levels, held = [[]], []
        for word in re.findall(r"[()]|\d|\w+", text):
            if word == "(":
                levels.append([])
            elif word == ")":
                held.append(sorted(levels.pop()))
            elif (meaning := english.get(word, word.lower())) in english.values():
                levels[-1].append(meaning)
        return sorted(held)

    for _ in range(60):
        words = generator.sample(list(english), len(english))
        for _ in range(generator.randint(1, 3)):
            start, end = sorted(generator.choices(range(len(words) + 1), k=2))
            words[start:end] = ["(", *words[start:end], ")"]
        line = " ".join(words)
        assert outline(next(translator.translate([line])).text) == outline(line), line
