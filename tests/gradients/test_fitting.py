"""Each learner can fit a small training set. One that cannot has a fault, whatever it scores on new text.

The networks' tests of this stand beside their other tests.
"""

import pytest

import tartib
from synth.dependency import Tree, conllu_text

# Model-written, and varied enough that no learner gets them right by a rule or two.
SENTENCES = """\
the council said that it would publish the figures before the end of march .
why do some birds fly south when the days grow shorter ?
prices rose sharply in the north , but wages have not followed them .
she asked the driver to wait outside while she paid for the tickets .
most of the letters that he wrote to his brother were lost in a fire .
if the river rises again , the farmers will move their cattle to higher ground .
nobody in the office knew how to repair the old printer .
a new bridge has been promised by every mayor since the war .
we walked along the coast for three days and slept in small hotels .
the children who had finished their work were allowed to play in the garden .
he was too tired to read the report that lay on his desk .
doctors warn that the disease can spread quickly among young people .
after the meeting , the two leaders spoke briefly to reporters .
the museum , which opened last year , is already short of money .
i think you should tell her the truth as soon as possible .
heavy snow closed several roads and delayed trains across the country .
what did the judge say about the missing documents ?
they have been trying to sell their house for almost a year .
the company plans to hire more workers if demand stays strong .
my grandmother kept her savings in a box under the bed .""".splitlines()


@pytest.fixture(scope="module")
def treebank(tmp_path_factory):
    path = tmp_path_factory.mktemp("fitting") / "trees.conllu"
    path.write_text("".join(map(conllu_text, tartib.dep_parse(SENTENCES, tokenized=True))))
    return path


@pytest.fixture(scope="module")
def repeated(treebank):
    """The learners see only the ending of a rare word."""
    path = treebank.with_name("repeated.conllu")
    path.write_text(treebank.read_text() * 10)
    return path


@pytest.mark.parametrize(
    ("options", "given"),
    [
        ({"without": "lm"}, ""),
        ({"without": "lm"}, "nps"),
        ({"without": "lm,wrong-edges"}, ""),
        ({"without": "lm", "update": "perceptron"}, ""),
        ({"preset": "paper"}, ""),
        ({"interpolation": "free"}, ""),
    ],
)
def test_ccg_ordering(treebank, repeated, tmp_path, options, given):
    model = tartib.order_train(system="ccg", treebank=repeated, epochs=3, out=tmp_path / "model", **options)
    assert tartib.order_evaluate(model, treebank, join="greedy", given=given or ()).bleu > 75


@pytest.mark.parametrize(
    "options",
    [
        {"without": "lm,network"},
        *({"without": "lm", "update": update} for update in ("likelihood", "margin", "perceptron")),
        {"without": "lm", "preset": "paper", "epochs": 15, "beam": 16},  # it makes one update a sentence
    ],
)
def test_transition_ordering(treebank, repeated, tmp_path, options):
    options = {"epochs": 3} | options
    model = tartib.order_train(system="transition", treebank=repeated, out=tmp_path / "model", **options)
    assert tartib.order_evaluate(model, treebank).bleu > 75


@pytest.mark.parametrize("search", ["cube", "best-first"])
def test_synthesis(tmp_path, search):
    """The source is the target in capitals and backwards, and each option has one word."""
    sources = [line.upper().split()[::-1] for line in SENTENCES]
    trees = (
        Tree(words, ["X"] * len(words), [*range(1, len(words)), -1], ["dep"] * len(words))
        for words in sources
    )
    (tmp_path / "trees").write_text("".join(map(conllu_text, trees)))
    model = tartib.synth_train(
        source=list(map(" ".join, sources)),
        target=SENTENCES,
        alignment=[" ".join(f"{i}-{len(words) - 1 - i}" for i in range(len(words))) for words in sources],
        source_trees=tmp_path / "trees",
        tokenized=True,
        search=search,
        max_length=1,
        without="lm,tag-lm",
        folds=1,
        epochs=8,
        out=tmp_path / "model",
    )
    texts = [each.text for each in tartib.translate(model, list(map(" ".join, sources)))]
    assert tartib.score(texts, [SENTENCES], tokenized=True).bleu > 75


def test_the_dependency_parser(treebank, repeated, tmp_path):
    tartib.dep_train(tmp_path / "parser", treebank=repeated, epochs=3)
    assert tartib.dep_evaluate(treebank, model=tmp_path / "parser").las > 95
