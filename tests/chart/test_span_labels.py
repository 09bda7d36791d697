import itertools
import random

import pytest

from moses_ext.errors import TartibError
from moses_ext.text import Corpus, TextFile
from oracles.equivalent_derivations import auto, random_tree
from oracles.trees import tree
from reorder.ccg import Derivation
from reorder.chart import Chart
from reorder.chart.span_labels import SpanLabels


def nouns(sentence):
    *modifiers, head = sentence.split()
    node = f"{head} N"
    for word in reversed(modifiers):
        node = ("N", f"{word} N/N", node)
    return tree(node)


def tag_as_x(sentences):
    return [["X"] * len(words) for words in sentences]


@pytest.fixture
def label(tmp_path):
    """Takes the corpus' lines, and pairs of an ID and a derivation."""

    def label(lines, entries, supertagger=tag_as_x, **options):
        (tmp_path / "text").write_text("".join(f"{line}\n" for line in lines), "utf-8")
        (tmp_path / "parses").write_text("".join(f"ID={i}\n{parse}\n" for i, parse in entries), "utf-8")
        corpus, parses = Corpus(TextFile(tmp_path / "text"), str(tmp_path)), TextFile(tmp_path / "parses")
        return SpanLabels(corpus, parses, supertagger=supertagger, scratch=str(tmp_path), **options)

    return label


@pytest.mark.parametrize("threads", [1, 3])
def test_same_as_the_chart(label, threads):
    parses = [
        Derivation(auto(random_tree(random.Random(seed), "S", 1 + seed % 12))) for seed in range(100)
    ] * 80
    lines = [" ".join(parse.words) for parse in parses]
    labels = label(lines, enumerate(parses, 1), max_length=5, threads=threads)
    assert labels.spanning == len(parses)
    for sentence in range(0, len(parses), 97):
        parse = parses[sentence]
        chart = Chart(parse, max_length=5)
        assert labels.supertags(sentence, 0, len(parse)) == [(str(tag), 1) for tag in parse.supertags]
        for span in itertools.combinations(range(len(parse) + 1), 2):
            assert labels.labels(sentence, *span) == [(str(c), size) for c, size in chart.labels(*span)]


@pytest.mark.parametrize(
    ("text", "leaves"),
    [
        ("the école οδός", "The ÉCOLE ΟΔΌΣ"),
        ("( ) &#91; { ]", "-LRB- -RRB- -LSB- -LCB- -RRB-"),
        ("-lrb- -rrb-", "( )"),
        ("n&apos;t &amp; &lt;s&gt; &#124; &amp;amp;", "n't & <s> | &amp;"),
        ("| <s> [x] &#x7c; n't", "| <s> [x] &#x7c; n&apos;t"),
        ("&quot; 1/2 &quot; @-@", r"`` 1\/2 '' -"),
    ],
)
def test_spellings_match(label, text, leaves):
    assert label([text], [(1, nouns(leaves))]).spanning == 1


def test_failed_parses_are_supertagged(label):
    asked = []

    def supertagger(sentences):
        asked.append(sentences)
        return [["NP[nb]/N"] * len(words) for words in sentences]

    lines = ["a b", "c |", "", "e", "f g", "h i", "j"]
    fragments = Derivation.join([nouns("h"), nouns("i")])
    entries = [(1, nouns("a b")), (2, "(<L NP NN NN fail N>)"), (3, ""), (5, ""), (6, fragments)]
    labels = label(lines, entries, supertagger)
    assert [words for batch in asked for words in batch] == [["c", "|"], ["e"], ["f", "g"], ["j"]]
    assert (labels.spanning, labels.fragmented, labels.failed) == (1, 1, 4)
    assert labels.labels(1, 0, 2) == labels.supertags(1, 0, 2) == [("NP/N", 1), ("NP/N", 1)]
    assert labels.labels(5, 0, 2) == [("N", 1), ("N", 1)]


def test_a_parser_may_pass_over_empty_lines(label):
    labels = label(
        ["a", "", "", "b", "", "c", "d", ""], [(1, nouns("a")), (2, nouns("b")), (3, ""), (4, nouns("d"))]
    )
    assert (labels.spanning, labels.failed) == (3, 1)


def test_labels_are_safe_as_factors(label):
    labels = label(["a b"], [(1, Derivation.join([tree("a S|NP"), tree("b UNK")]))])
    assert labels.labels(0, 0, 2) == [("S&#x7c;NP", 1), ("(UNK)", 1)]


@pytest.mark.parametrize(
    ("parsed", "message"),
    [
        (
            ["a", "c d", "e"],
            r"parses:4: .* out of step with line 2 of .*text: word 1 is 'c' here and 'b' there",
        ),
        (["a", "b x", "c d", "e"], r"parses:4: .* word 2 is 'x' here and missing there"),
        (["a", "b", "c", "e"], r"parses:6: .* word 2 is missing here and 'd' there"),
        (["a", "b", "c d"], r"parses: ends with no derivation for line 4 of .*text, which has 4 lines"),
        ([], r"parses: ends with no derivation for line 1 "),
        (["a", "b", "c d", "e", "f"], r"parses:10: a derivation for sentence 5, but .*text has 4 lines"),
    ],
)
def test_out_of_step(label, parsed, message):
    with pytest.raises(TartibError, match=message):
        label(["a", "b", "c d", "e"], enumerate(map(nouns, parsed), 1), threads=2)


def test_a_last_header_says_that_the_file_is_whole(label):
    assert label(["a", "b", "c"], [(1, nouns("a")), (3, "")]).failed == 2


def test_a_supertagger_must_tag_every_word(label):
    with pytest.raises(TartibError, match="text:1: the supertagger gave the wrong number"):
        label(["a b"], [(1, "")], lambda sentences: [["N"]])
