"""A plug-in's span labels get all that CCG labels have."""

import re
from itertools import groupby

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from oracles import label_tables as oracle
from tartib.plugins import SpanLabeller, register

LONGEST = 3


def runs(words):
    """Runs of short or of long words, however long, and the runs' last words."""
    spans, start = {}, 0
    for is_short, run in groupby(words, lambda word: len(word) < 4):
        end = start + len(list(run))
        spans[end - 1, end] = "last"
        spans[start, end] = "short" if is_short else "long"
        start = end
    return spans


@register
class WordRuns(SpanLabeller):
    def label(self, sentences, max_length):
        return map(runs, sentences)


@pytest.fixture
def corpus(demo_corpus, tmp_path):
    options = {"out": tmp_path / "model", "tokenized": True, "lm_order": 2, "max_length": LONGEST}
    for role, name in {"source": "train.ur", "target": "train.en", "alignment": "train.align"}.items():
        options[role] = tmp_path / name
        options[role].write_text("".join((demo_corpus / name).read_text().splitlines(keepends=True)[:60]))
    return options


def lines(path):
    return list(TextFile(path).lines())


def first_translation(model, corpus):
    return next(tartib.translate(model, lines(corpus["source"])[:1]))


def giving(method):
    return register(type("Mine", (SpanLabeller,), {"label": method})).__name__


@pytest.mark.parametrize("beta", [0, 0.5])
def test_the_tables_equal_brute_force(corpus, monkeypatch, beta):
    monkeypatch.setattr("reorder.chart.labeller._BATCH_LINES", 7)
    model = tartib.train(**corpus, reordering="WordRuns", beta=beta)
    sides = zip(*(lines(corpus[role]) for role in ("source", "target", "alignment")), strict=True)
    sentences = [
        (f.split(), e.split(), {tuple(map(int, link.split("-"))) for link in links.split()})
        for f, e, links in sides
    ]

    def cover(number, start, end):
        spans, labels = runs(sentences[number][1]), []
        while start < end:
            stop = max((to for at, to in spans if at == start and to <= end), default=start + 1)
            labels.append((spans.get((start, stop), "X"), stop - start))
            start = stop
        return labels

    table = oracle.labelled_table(sentences, LONGEST, [cover], beta, lines(model / "phrase-table.gz"))
    assert lines(model / "phrase-table.WordRuns.gz") == table
    assert all(any(f"|{tag} " in line for line in table) for tag in ("short(", "long", "last", "X"))
    rows = (line.split(" ||| ") for line in lines(model / "reordering-table.WordRuns.gz"))
    assert {labels: list(map(float, scores.split())) for _, labels, scores in rows} == {
        labels: pytest.approx(scores, rel=1e-5)
        for labels, scores in oracle.reordering_table(sentences, LONGEST, cover, table, 1).items()
    }


def test_it_stands_beside_the_ccg_models_and_is_exported(corpus, tmp_path):
    model = tartib.train(**corpus, reordering="ccg,WordRuns,supertag,supertag-lm")
    alone = tartib.train(**corpus | {"out": tmp_path / "alone"}, reordering="WordRuns")
    together, apart = (set(lines(folder / "reordering-table.WordRuns.gz")) for folder in (model, alone))
    scores = dict(line.rsplit("|||", 1) for line in apart)
    shared = [line.rsplit("|||", 1) for line in together if line.rsplit("|||", 1)[0] in scores]
    assert len(shared) > 10 and all(scores[labels] == found for labels, found in shared)

    values = first_translation(model, corpus).features
    assert all(sum(values[f"{name}Reordering0"]) < 0 for name in ("Ccg", "WordRuns", "Supertag"))
    assert [ranking.model for ranking in tartib.inspect_labels(model)] == ["ccg", "WordRuns", "supertag"]
    exported = tartib.export(model, decoder="moses", out=tmp_path / "stock")
    assert first_translation(exported, corpus).features == values


def test_it_decorates_a_moses_system_and_translating_does_not_need_it(cli, corpus, tmp_path):
    plain = tartib.train(**corpus, reordering="none")
    files = {role: corpus[role] for role in ("source", "target", "alignment")}
    ini = tartib.decorate(plain / "moses.ini", **files, reordering="WordRuns", out=tmp_path / "decorated")
    source = lines(corpus["source"])[0]
    nbest = cli("-f", ini, "-n-best-list", "-", "1", program="tartib-moses", stdin=source)
    assert re.search(r"WordRunsReordering0= [^=]*-\d", nbest)


def test_it_needs_no_parser_and_gets_the_words_as_they_are_written(corpus):
    seen = []

    def label(self, sentences, max_length):
        seen.append((sentences, max_length))
        return [{(i, i + 1): word for i, word in enumerate(words)} for words in sentences]

    words = ["a|b", "(", "UNK", "<s>", "[x]", ")"]
    corpus["source"].write_text("1 2 3 4 5 6\n7\n")
    corpus["target"].write_text(" ".join(words) + "\n\n")
    corpus["alignment"].write_text("0-0 1-1 2-2 3-3 4-4 5-5\n\n")
    model = tartib.train(**corpus, reordering=giving(label), target_lang="de")
    assert seen == [((words,), LONGEST)]
    shown = {label for row in tartib.inspect_labels(model, top=100)[0].ranked for label in row.labels}
    assert {"a|b", "<s>", "[x]"} <= shown
    assert list(tartib.inspect_phrase(model, "1").entries[0].labels.values()) == [["a|b"]]
    translation = first_translation(model, corpus)
    assert translation.text.split() == words and sum(translation.features["MineReordering0"]) < 0
    labels = {label for row in tartib.inspect_labels(model, top=99)[0].ranked for label in row.labels}
    assert len(labels) == len(words) and {"-LRB-", "(UNK)"} < labels


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda batch: 1 / 0, r"raised ZeroDivisionError: division by zero \(.*test_labellers.py:\d+\)"),
        (lambda batch: (1 / 0 for _ in batch), "raised ZeroDivisionError"),
        (lambda batch: None, "returned a NoneType"),
        (lambda batch: {}, "returned a dict"),
        (lambda batch: [{}], "returned 1 results for 60 sentences"),
        (lambda batch: batch, "returned a list, and not a dict.*train.en:1"),
        (lambda batch: [{0: "A"}] * 60, "returned the key 0"),
        (lambda batch: [{(0, 1.5): "A"}] * 60, "returned the key"),
        (lambda batch: [{(1, 1): "A"}] * 60, r"returned \(1, 1\), which is no span"),
        (lambda batch: [{(-1, 1): "A"}] * 60, r"returned \(-1, 1\)"),
        (lambda batch: [{}] * 59 + [{(0, len(batch[-1]) + 1): "A"}], "returned .* no span.*train.en:60"),
        (lambda batch: [{(0, 1): "A B"}] * 60, "returned the label 'A B'"),
        (lambda batch: [{(0, 1): ""}] * 60, "returned the label ''"),
        (lambda batch: [{(0, 1): float("nan")}] * 60, "returned the label nan"),
    ],
)
def test_a_faulty_labeller_is_named(corpus, result, message):
    with pytest.raises(TartibError, match=f"^the plug-in Mine {message}"):
        tartib.train(**corpus, reordering=giving(lambda self, sentences, max_length: result(sentences)))


@pytest.mark.parametrize(
    ("reordering", "message"),
    [
        ("Absent", "'Absent' cannot be .* TARTIB_PLUGINS"),
        ("Lexical", "the plug-in Lexical has the name of"),
        ("ccg,supertag,WordRuns,Other", "up to 3"),
        ("Other", "the plug-in Other raised NotImplementedError: it needs a method `label`"),
    ],
)
def test_labellers_that_cannot_be_used(corpus, reordering, message):
    for name in ("Lexical", "Other"):
        register(type(name, (SpanLabeller,), {}))
    with pytest.raises(TartibError, match=message):
        tartib.train(**corpus, reordering=reordering)
