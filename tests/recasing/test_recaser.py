from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.lm import LanguageModel
from moses_ext.recasing.recaser import Recaser, train_recaser
from moses_ext.text import TextFile

TEXT = """The train leaves in May .
You may see the new train .
We may go to New York in May .
They told us that the US is new to us .
Then I bought an iPod in the US .
So they said .
"""


def trained(folder, text):
    (folder / "text").write_text(text)
    train_recaser([TextFile(folder / "text")], folder)
    return Recaser(folder)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recaser")
    return trained(folder, TEXT * 3), LanguageModel(folder / "recaser.arpa.gz")


@pytest.mark.parametrize(
    "line",
    [
        "We may go to New York in May .",
        "You told us that the new train leaves the US .",
        "iPod unseen . &quot; Unseen ? &quot; they told us ! Then I go",
        "http://example.org is new",
        "",
    ],
)
def test_context_and_position_decide(model, line):
    assert model[0].recase(line.lower().split()) == line.split()


def test_given_capitals_stay(model):
    assert model[0].recase(["eBay", "MAY", "go"]) == ["eBay", "MAY", "go"]


@given(st.lists(st.sampled_from(["may", "new", "us", "in", "the", "to", "york"]), max_size=6))
def test_the_search_finds_the_likeliest_forms(model, words):
    recaser, lm = model
    forms = {"may": ["may", "May"], "new": ["new", "New"], "us": ["us", "US"], "york": ["York"]}
    best = max(lm.score(" ".join(["I", *line])) for line in product(*(forms.get(w, [w]) for w in words)))
    assert lm.score(" ".join(recaser.recase(["i", *words]))) == pytest.approx(best)


def test_a_script_without_case_needs_no_model(tmp_path):
    assert trained(tmp_path, "یہ کتاب ہے\n").recase(["کتاب"]) == ["کتاب"]
    assert not (tmp_path / "recaser.arpa.gz").exists()


def test_real_references_get_their_case_back(shared, tmp_path):
    def tokens(name, lines):
        raw = list(TextFile(shared / "data/zh-en/raw" / name).lines())[:lines]
        return list(tartib.tokenize(raw, lang="en", keep_case=True))

    recaser = trained(tmp_path, "\n".join(tokens("train.en.gz", 4000)))
    dev = tokens("dev.en", 300)
    assert sum(recaser.recase(line.lower().split()) == line.split() for line in dev) > 0.9 * len(dev)
