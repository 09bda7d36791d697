import pytest

import tartib
from moses_ext.alignment.jumps import distortion_limit
from tartib.model.config import read_model_config

MONOTONE = [(i, i) for i in range(10)]


def verb_final(length):
    """The last source word is the second target word. The longer jump is the one back from it."""
    return [(0, 0), (length - 1, 1), *((i, i + 1) for i in range(1, length - 1))]


@pytest.mark.parametrize(
    ("alignments", "limit"),
    [
        ([], 6),
        ([MONOTONE], 6),
        ([verb_final(12)], 11),
        ([verb_final(40)], 20),
        ([verb_final(12), *[MONOTONE] * 10], 6),
        ([[(9, 0), (0, 1)]], 6),
    ],
)
def test_the_limit_allows_all_but_rare_jumps(alignments, limit):
    assert distortion_limit(alignments) == limit


@pytest.mark.parametrize(("given", "limit"), [(None, 11), (0, 0)])
def test_training_takes_it_unless_one_is_given(tmp_path, given, limit):
    words, links = " ".join("abcdefghijkl"), " ".join(f"{i}-{j}" for i, j in verb_final(12))
    corpus = {"source": [words], "target": [words], "alignment": [links], "tokenized": True}
    model = tartib.train(**corpus, reordering="none", distortion_limit=given, out=tmp_path / "model")
    assert read_model_config(model / "moses.ini").settings.distortion_limit == limit
