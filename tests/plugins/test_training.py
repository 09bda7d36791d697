"""Mistakes in a plug-in, or in asking for one, that training must find before it replaces a model."""

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.plugins import finding
from tartib.plugins import PhraseFeature, SpanLabeller, register


class Flat(PhraseFeature):
    def score(self, pairs):
        return [0] * len(pairs)


class Labels(SpanLabeller):
    pass


@pytest.fixture
def train(tmp_path, monkeypatch):
    monkeypatch.setattr(finding, "_registered", {"Flat": Flat, "Labels": Labels})
    corpus = {"source": ["a b"], "target": ["x y"], "alignment": ["0-0 1-1"], "tokenized": True}
    return lambda **options: tartib.train(
        **corpus, out=tmp_path / "model", **{"reordering": "none"} | options
    )


def with_a_folder(self, corpus, path):
    path.write_text("")
    path.with_name("more").mkdir()


def with_a_suffix(self, corpus, path):
    path.with_name(f"{path.name}.npy").write_text("")


@pytest.mark.parametrize(
    "name, body, problem",
    [
        ("LM", {}, "two features would be named LM0; rename the plug-in LM"),
        ("PhraseLengthFeature", {}, "two features would be named PhraseLengthFeature0"),
        ("Odd", {"train": with_a_folder}, "Odd wrote more, but its method train may write only the file"),
        ("Odd", {"train": with_a_suffix}, "Odd wrote plugin.Odd.npy, but"),
        ("Odd", {"train": lambda self, corpus, path: path.mkdir()}, "Odd wrote no file"),
        ("Odd", {"load": lambda self, path: None}, "Odd has a method load, but no method train"),
    ],
)
def test_a_faulty_plugin_leaves_the_model_as_it_was(train, name, body, problem):
    ini = train() / "moses.ini"
    before = ini.read_text()
    register(type(name, (Flat,), body))
    with pytest.raises(TartibError, match=problem):
        train(features=[name, "phrase-length"])
    assert ini.read_text() == before


@pytest.mark.parametrize(
    "options, problem",
    [
        ({"features": ["Labels"]}, "Labels is not of a kind that can be used here"),
        ({"reordering": "Flat"}, "Flat is not of a kind that can be used here"),
        ({"features": [Flat]}, "Flat.* is not a name; register"),
        ({"features": Flat}, "Flat.* is not a name; register"),
        ({"reordering": ["msd-fe", Labels]}, "Labels.* is not a name; register"),
    ],
)
def test_asking_for_one_in_the_wrong_way(train, options, problem):
    with pytest.raises(TartibError, match=problem):
        train(**options)
