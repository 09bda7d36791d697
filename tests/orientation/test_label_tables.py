import random
from dataclasses import astuple
from statistics import mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.text import TextFile
from oracles import label_tables as oracle
from oracles.phrase_tables import corpora, read_lines, save_corpus, save_sentences
from reorder.chart.span_labels import SpanLabels
from reorder.orientation.tables import LabelOptions, train_label_tables


def leaf(category, word):
    return f"(<L {category} X X {word} {category}>)"


def node(category, *children):
    return f"(<T {category} 0 {len(children)}> {' '.join(children)} )"


def random_tree(rng, words, category="S"):
    if len(words) == 1:
        return leaf(category, words[0])
    cut, argument = rng.randrange(1, len(words)), rng.choice(["NP", "N", r"(S\NP)"])
    sides = (
        [f"({category}/{argument})", argument]
        if rng.random() < 0.5
        else [argument, f"({category}\\{argument})"]
    )
    return node(category, random_tree(rng, words[:cut], sides[0]), random_tree(rng, words[cut:], sides[1]))


def label(folder, corpus, trees):
    """A tree of None is a failed parse, whose words are all tagged N."""
    path = folder / "train.auto"
    path.write_text("".join(f"ID={n}\n{tree or ''}\n" for n, tree in enumerate(trees, 1)), encoding="utf-8")

    def supertagger(sentences):
        return [["N"] * len(words) for words in sentences]

    return SpanLabels(corpus.target, TextFile(path), supertagger=supertagger, scratch=str(folder))


def read_scores(path):
    fields = [line.split(" ||| ") for line in read_lines(path)]
    table = {
        key: [float(score) for score in scores.split()] for source, key, scores in fields if source == ""
    }
    assert len(table) == len(fields)
    return table


def commonest(scores):
    return "".join("MSD"[row.index(max(row))] for row in (scores[:3], scores[3:]))


@settings(max_examples=25)
@given(
    corpora(),
    st.integers(1, 5),
    st.sampled_from([["ccg"], ["supertag"], ["ccg", "supertag"], ["supertag", "ccg"]]),
    st.sampled_from([0, 0.5, 1]),
    st.sampled_from([{"threads": 1}, {"threads": 3, "memory": "4K"}]),
)
def test_tables_and_statistics_equal_brute_force(tmp_path_factory, sentences, limit, models, beta, machine):
    folder, rng = tmp_path_factory.mktemp("model"), random.Random(1)
    sentences = sentences * 3  # with other trees each time, so that pairs have variants
    corpus = save_sentences(folder, sentences)
    labels = label(folder, corpus, [rng.random() < 0.9 and random_tree(rng, e) for _, e, _ in sentences])
    options = TableOptions(max_length=limit, **machine)
    summary = train_label_tables(corpus, labels, folder, options, LabelOptions(models=models, beta=beta))

    train_tables(corpus, folder / "plain", options)
    for path in (folder / "plain").iterdir():
        assert read_lines(folder / path.name) == read_lines(path)

    labellers = [{"ccg": labels.labels, "supertag": labels.supertags}[model] for model in models]
    table = oracle.labelled_table(sentences, limit, labellers, beta, read_lines(folder / "phrase-table.gz"))
    assert read_lines(folder / f"phrase-table.{'+'.join(models)}.gz") == table
    assert summary.variants == len(table)

    for factor, (model, labeller) in enumerate(zip(models, labellers, strict=True), 1):
        expected = oracle.reordering_table(sentences, limit, labeller, table, factor)
        assert read_scores(folder / f"reordering-table.{model}.gz") == {
            key: pytest.approx(scores, rel=1e-5) for key, scores in expected.items()
        }
        parts = {False: [], True: []}
        for number, _, (_, _, u, v), whole in oracle.instances(sentences, limit):
            count, length = len(labeller(number, u, v + 1)), v - u + 1
            parts[whole].append((count == 1, length, length / count, count))
        assert astuple(summary.statistics[model]) == tuple(
            pytest.approx((len(rows), *map(mean, zip(*rows, strict=True)))) if rows else None
            for rows in parts.values()
        )


def test_figure_4_of_the_paper(tmp_path):
    # The comma is unaligned, and `will rain` is `regnen wird`.
    corpus = save_corpus(
        tmp_path,
        "Ich hoffe , daß es regnen wird\n" * 9,
        "I hope that it will rain\n" * 9,
        "0-0 1-1 3-2 4-3 6-4 5-5\n" * 9,
    )
    will_rain = node(r"S[dcl]\NP", leaf(r"(S[dcl]\NP)/(S[b]\NP)", "will"), leaf(r"S[b]\NP", "rain"))
    clause = node("S[em]", leaf("S[em]/S[dcl]", "that"), node("S[dcl]", leaf("NP", "it"), will_rain))
    tree = node("S[dcl]", leaf("NP", "I"), node(r"S[dcl]\NP", leaf(r"(S[dcl]\NP)/S[em]", "hope"), clause))
    train_label_tables(corpus, label(tmp_path, corpus, [tree] * 9), tmp_path)

    pairs = [line.split(" ||| ")[:2] for line in read_lines(tmp_path / "phrase-table.ccg.gz")]
    assert ["daß es", r"that|S[em]/(S[dcl]\NP)( it|S[em]/(S[dcl]\NP))"] in pairs
    assert ["Ich hoffe , daß", "I|S[dcl]/S[dcl]( hope|S[dcl]/S[dcl]+ that|S[dcl]/S[dcl])"] in pairs

    # By words, hoffe/hope is discontinuous forward. By phrases it is monotone, since `, daß`/that follows.
    assert "hoffe ||| hope ||| 0.904762 0.047619 0.047619 0.047619 0.047619 0.904762" in read_lines(
        tmp_path / "reordering-table.wbe-msd-bidirectional-fe.gz"
    )
    scores = read_scores(tmp_path / "reordering-table.ccg.gz")
    hope = scores[r"(S[dcl]\NP)/S[em]"]
    assert commonest(hope) == "MM"
    assert hope[3] > 0.95
    assert commonest(scores[r"S[b]\NP"]) == "SD"
    assert commonest(scores[r"(S[dcl]\NP)/(S[b]\NP)"]) == "DS"


def test_a_following_phrase_of_several_words_is_a_neighbour(tmp_path):
    # Moses' phrase-based model misses `b c`/`y z`, and finds a/x discontinuous forward.
    corpus = save_corpus(tmp_path, "a b c\n" * 9, "x y z\n" * 9, "0-0 2-1 1-2\n" * 9)
    tree = node("S", leaf("NP", "x"), node(r"S\NP", leaf(r"(S\NP)/N", "y"), leaf("N", "z")))
    options = TableOptions(reordering=["phrase-msd-forward-fe"])
    train_label_tables(corpus, label(tmp_path, corpus, [tree] * 9), tmp_path, options)
    assert commonest(read_scores(tmp_path / "reordering-table.ccg.gz")["NP"]) == "MM"
    lexicalised = read_lines(tmp_path / "reordering-table.phrase-msd-forward-fe.gz")
    assert "a ||| x ||| 0.047619 0.047619 0.904762" in lexicalised


def test_a_dictionary_does_not_change_the_model(tmp_path):
    def train(entries):
        texts = "a b\n" + "c\n" * entries, "x y\n" + "z\n" * entries, "1-0 0-1\n" + "0-0\n" * entries
        corpus = save_corpus(tmp_path, *texts)
        trees = [node("NP", leaf("NP/N", "x"), leaf("N", "y")), *[leaf("N", "z")] * entries]
        train_label_tables(corpus, label(tmp_path, corpus, trees), tmp_path)
        return read_scores(tmp_path / "reordering-table.ccg.gz")

    scores = train(50)
    assert scores == train(0)
    assert commonest(scores["N"]) == "SD"
    assert scores["NP( NP)"] == scores["UNK"]  # only ever a whole sentence


def test_beta_is_inclusive_and_the_commonest_variant_comes_first(tmp_path):
    categories = ["N"] * 3 + ["PP"] * 2 + ["S"] * 30
    corpus = save_corpus(tmp_path, "a\n" * 35, "x\n" * 35, "0-0\n" * 35)
    labels = label(tmp_path, corpus, [leaf(category, "x") for category in categories])
    train_label_tables(corpus, labels, tmp_path, label_options=LabelOptions(beta=0.1))
    assert read_lines(tmp_path / "phrase-table.ccg.gz") == [
        f"a ||| x|{category} ||| 1 1 1 1 ||| 0-0 ||| 35 35 35 ||| |||" for category in ("S", "N")
    ]


def test_labels_of_another_corpus_are_refused(tmp_path):
    labels = label(tmp_path, save_corpus(tmp_path, "a", "x", "0-0"), [leaf("N", "x")])
    with pytest.raises(TartibError, match="made for another Corpus"):
        train_label_tables(save_corpus(tmp_path, "a b", "x y", "0-0"), labels, tmp_path / "model")
    assert not list((tmp_path / "model").iterdir())


@pytest.mark.parametrize(
    "options",
    [
        {"models": []},
        {"models": ["ccg", "ccg"]},
        {"models": ["pos"]},
        {"models": "ccg"},
        {"beta": 1.5},
        {"beta": float("nan")},
    ],
)
def test_options_are_checked_when_made(options):
    with pytest.raises(TartibError):
        LabelOptions(**options)
