"""Glossaries, and Moses' markup in raw text."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.raw_text.glossary import Glossary
from moses_ext.raw_text.terms import without_overlaps
from moses_ext.raw_text.tokens import tokenize
from synth.synthesis import target_tree

TERMS = {"گاڑی": "eCar", "سرخ گاڑی": "Fire Engine (C++)", "york": "Yorkshire"}
CASES = [
    ("لڑکے نے سرخ گاڑی خریدی۔", "Fire Engine (C++)"),
    ("لڑکے نے 1990 میں گاڑي خریدی۔", "eCar"),
    ("لڑکے نے YORK دیکھی۔", "Yorkshire"),
]


@pytest.fixture(scope="module")
def synthesis(urdu_pairs, urdu_links, tmp_path_factory):
    source, target = map(list, zip(*urdu_pairs, strict=True))
    folder = tmp_path_factory.mktemp("synthesis")
    with (folder / "trees").open("w") as trees:  # in which each word depends on the next
        for words in map(str.split, tartib.tokenize(source, lang="ur")):
            for number, word in enumerate(words, 1):
                head = (number + 1) % (len(words) + 1)
                print(
                    number,
                    word,
                    "_",
                    "X",
                    "X",
                    "_",
                    head,
                    "dep" if head else "root",
                    "_",
                    "_",
                    sep="\t",
                    file=trees,
                )
            print(file=trees)
    options = {"source_trees": folder / "trees", "source_lang": "ur", "threads": 1, "epochs": 1}
    options["alignment"] = urdu_links
    return tartib.synth_train(source=source, target=target, out=folder / "model", **options)


def found_terms(entries, line, language):
    terms = Glossary(entries.items(), language).find(tokenize(line, language))
    return [
        (line[start:end], *(each.text for each in given))
        for start, end, given in terms and without_overlaps(terms)
    ]


def test_terms_are_ordered_among_the_other_words(urdu):
    lines = [line for line, _ in CASES]
    assert [each.text for each in tartib.translate(urdu, lines, glossary=TERMS)] == [
        "The boy bought Fire Engine (C++).",
        "The boy bought eCar in 1990.",
        "The boy saw Yorkshire.",
    ]


@pytest.mark.parametrize("kind", ["mbr", "synthesis", "combined"])
def test_every_search_obeys(urdu, synthesis, kind):
    options = {"mbr": {"mbr": True}, "synthesis": {}, "combined": {"combine": synthesis}}[kind]
    translator = tartib.Translator(synthesis if kind == "synthesis" else urdu, glossary=TERMS, **options)
    long_line = "کتاب " * 39 + "سرخ گاڑی" + " کتاب" * 5, "Fire Engine (C++)"
    for line, term in [*CASES, long_line]:
        assert term in next(translator.translate([line])).text
        assert all(
            term in each.text for each in next(translator.translate_nbest([line], 20, detokenize=True))
        )


def test_synthesis_keeps_numbers_and_builds_one_tree_for_a_line(synthesis):
    (found,) = tartib.translate(synthesis, ["لڑکے نے 1987 میں New York دیکھی۔ لڑکی نے کتاب خریدی۔"])
    assert "1987" in found.text
    assert "New York" in found.text
    tree = target_tree(found)
    assert tree.words == next(tartib.tokenize([found.text], lang="en")).split()
    assert (tree.heads.count(-1), tree.labels.count("parataxis")) == (1, 1)


def test_a_term_that_the_table_knows_keeps_its_context(urdu):
    line = ["لڑکے نے سرخ کتاب خریدی۔"]
    (free,), (bound,) = tartib.translate(urdu, line), tartib.translate(urdu, line, glossary={"کتاب": "book"})
    assert (bound.text, bound.score) == ("The boy bought a red book.", pytest.approx(free.score))


@pytest.mark.parametrize(
    ("language", "entries", "line", "found"),
    [
        (
            "en",
            {"new": "a", "new york": "b", "york times co": "c"},
            "New York Times Co",
            [("New", "a"), ("York Times Co", "c")],
        ),
        ("en", {"US": "a", "us": "b"}, "us US Us", [("us", "b"), ("US", "a"), ("Us", "a", "b")]),
        ("en", {"apart": "a", "art": "b"}, "a part", []),
        (
            "en",
            {"c++": "a", "user's guide": "b"},
            "C++ User’s  Guide",
            [("C++", "a"), ("User’s  Guide", "b")],
        ),
        ("en", {"list": "a"}, "<code>a list b</code> to_list `a list b` list", [("list", "a")]),
        (
            "zh",
            {"列表": "a", "Python 解釋器": "b"},
            "列表推导式和python解释器",
            [("列表", "a"), ("python解释器", "b")],
        ),
        ("zh", {"人民": "a"}, "中华人民共和国", [("人民", "a")]),
    ],
)
def test_matching(language, entries, line, found):
    assert found_terms(entries, line, language) == found


@given(
    terms=st.sets(st.lists(st.sampled_from("abc"), min_size=1, max_size=3).map(" ".join), max_size=5),
    words=st.lists(st.sampled_from("abc"), max_size=8),
)
def test_all_occurrences_are_found(terms, words):
    line = " ".join(words)
    found = Glossary(((term, "x") for term in terms), "en").find(tokenize(line, "en"))
    every = {
        (start, start + len(term))
        for term in terms
        for start in range(len(line))
        if line.startswith(term, start)
    }
    assert {(term.start, term.end) for term in found} == every


@pytest.mark.parametrize("text", ["گاڑی\tmotor car\n", "\ufeffEnglish,Urdu\r\nmotor car,گاڑی\r\n\r\n"])
def test_a_glossary_is_read_as_people_save_it(cli, urdu, tmp_path, text):
    (tmp_path / "terms").write_text(text)
    assert "motor car" in cli("translate", urdu, "--glossary", tmp_path / "terms", stdin=CASES[1][0])


def test_a_term_with_no_translation_is_refused(cli, urdu, tmp_path):
    (tmp_path / "terms").write_text("کتاب\tbook\nگاڑی\t\n")
    assert "'گاڑی' has no translation" in cli("translate", urdu, "--glossary", tmp_path / "terms", fails=True)


def test_a_tokenised_model_takes_terms_in_its_tokens(demo_model, demo_corpus):
    line = (demo_corpus / "test.ur").read_text().splitlines()[0]
    (found,) = tartib.translate(demo_model, [line], glossary={line.split()[0]: "Big &amp; small"})
    assert "Big &amp; small" in found.text


@pytest.mark.parametrize(
    ("line", "english"),
    [
        ('لڑکے نے <np translation="an R&amp;D car">سرخ گاڑی</np> خریدی۔', "The boy bought an R&D car."),
        (
            'لڑکے نے <n translation="X||Y" prob="0.001||0.9"><b>گاڑی</b></n> خریدی۔',
            "The boy bought <b>Y</b>.",
        ),
        ("لڑکے نے <zone>Honda خریدی</zone>۔", "The boy bought Honda."),
    ],
)
def test_moses_markup_works_on_raw_text(urdu, line, english):
    assert next(tartib.translate(urdu, [line])).text == english


def test_a_wall_keeps_words_in_their_order(urdu):
    free, walled = tartib.translate(urdu, ["لڑکے نے ژ خریدی۔", "لڑکے نے ژ <wall/> خریدی۔"])
    assert free.text == "The boy bought ژ."
    assert walled.text.index("ژ") < walled.text.index("bought")


def test_bad_markup_stops_only_its_line(urdu):
    found = tartib.translate(urdu, ['<n translation="a" prob="x">کتاب</n>', "Honda"])
    assert [next(found).text, next(found).text] == ["", "Honda"]
    with pytest.raises(TartibError, match="input:1: 'x' is not allowed"):
        next(found)
