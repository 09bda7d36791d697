"""Moses' features from training to export."""

import logging
import re
import shutil
import subprocess

import pytest

import tartib
from moses_ext.errors import TartibError
from tartib.inspection.tables import feature_values
from tartib.model.config import read_model_config

SPARSE = ["word-translation", "word-insertion", "word-deletion", "phrase-length"]
NAMES = ["WordTranslationFeature0", "TargetWordInsertionFeature0", "SourceWordDeletionFeature0"]
NAMES += ["PhraseLengthFeature0", "LexicalReordering0"]


@pytest.fixture(scope="module")
def corpus(demo_corpus):
    files = {"source": "train.ur", "target": "train.en", "alignment": "train.align"}
    lines = {role: (demo_corpus / name).read_text().splitlines() for role, name in files.items()}
    # Each second word loses its links, so that there are words to delete and to insert.
    lines["alignment"] = [re.sub(r"\b1-\d+ ?", "", line) for line in lines["alignment"]]
    return {role: part[:60] for role, part in lines.items()}, [lines[role][500:530] for role in files][:2]


@pytest.fixture(scope="module")
def tuned(corpus, tmp_path_factory):
    """Tuned into a second folder, and with the first deleted."""
    folder = tmp_path_factory.mktemp("features")
    reordering = "hier-mslr-bidirectional-fe,osm,sparse"
    model = tartib.train(
        **corpus[0], tokenized=True, reordering=reordering, features=SPARSE, out=folder / "model"
    )
    tartib.tune(model, *corpus[1], max_iterations=3, out=folder / "tuned")
    shutil.rmtree(model)
    return folder / "tuned"


def texts(model, lines):
    return [translation.text for translation in tartib.translate(model, lines)]


def test_tuning_gives_each_feature_sparse_weights(tuned):
    weights = read_model_config(tuned / "moses.ini").sparse_weights
    assert {name.partition("_")[0] for name, weight in weights.items() if weight} == set(NAMES)


def test_a_feature_that_is_not_tuneable_gets_none(corpus, tmp_path):
    model = tartib.train(
        **corpus[0], tokenized=True, reordering="none", features=SPARSE[2:], out=tmp_path / "m"
    )
    ini = model / "moses.ini"
    ini.write_text(ini.read_text().replace("name=PhraseLengthFeature0", "tuneable=false"))
    tartib.tune(model, *corpus[1], max_iterations=3)
    assert {name.partition("_")[0] for name in read_model_config(ini).sparse_weights} == {NAMES[2]}


def test_an_export_stands_alone_and_translates_alike(tuned, corpus, tmp_path):
    copy = shutil.copytree(tuned, tmp_path / "copy")
    ini = tartib.export(copy, decoder="moses", out=tmp_path / "stock")
    shutil.rmtree(copy)
    assert texts(ini, corpus[1][0]) == texts(tuned, corpus[1][0])
    assert {path.parent for path in read_model_config(ini).paths()} == {ini.parent}


def test_moses_runs_the_export(moses, tuned, corpus, tmp_path):
    ini = tartib.export(tuned, decoder="moses", out=tmp_path / "stock")
    lines = corpus[1][0][:8]
    command = [moses / "bin/moses", "-f", ini, "-v", "0", "-cube-pruning-pop-limit", "5000"]
    theirs = subprocess.run(
        command, input="\n".join(lines) + "\n", capture_output=True, text=True, check=True
    )
    assert list(map(str.strip, theirs.stdout.splitlines())) == texts(tuned, lines)


def test_an_explanation_lists_only_the_sparse_scores_that_lead(tuned, corpus):
    explanation = tartib.inspect_why(tuned, corpus[1][0][0])
    values = feature_values(explanation)
    leading = [name for name, lead in explanation.leads.items() if "_" in name and lead]
    assert [name for name in values if "_" in name] == leading != []
    assert len(values) < len(explanation.leads)
    assert sum(winner for winner, _ in values.values()) == pytest.approx(explanation.winner.score)


def test_moses2_gets_what_it_has(tuned, tmp_path, caplog):
    with caplog.at_level(logging.WARNING):
        config = read_model_config(tartib.export(tuned, decoder="moses2", out=tmp_path / "stock"))
    assert "a part of LexicalReordering0, WordTranslationFeature, " in caplog.text
    assert not config.sparse_weights
    assert {"LexicalReordering0", "OpSequenceModel0"} <= {feature.name for feature in config.features}
    assert "sparse" not in (tmp_path / "stock/moses.ini").read_text()


@pytest.mark.parametrize(
    "options, problem",
    [
        ({"features": "phrase-lenght"}, "no feature 'phrase-lenght'; give one of osm, sparse, phrase-length"),
        ({"features": [""]}, "no feature ''"),
        ({"reordering": "sparse"}, "sparse reordering needs a lexicalised model"),
        ({"reordering": "none", "features": "sparse"}, "sparse reordering needs a lexicalised model"),
    ],
)
def test_a_wrong_request_is_refused_before_any_work(corpus, tmp_path, options, problem):
    with pytest.raises(TartibError, match=problem):
        tartib.train(**corpus[0], tokenized=True, out=tmp_path / "model", **options)
    assert not (tmp_path / "model").exists()
