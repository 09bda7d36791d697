import pytest

from moses_ext.errors import TartibError
from moses_ext.phrases.reordering import ReorderingModel


@pytest.mark.parametrize(
    ("written", "name", "scores"),
    [
        ("msd-bidirectional-fe", "wbe-msd-bidirectional-fe", 6),
        ("fe-bidirectional-mslr-hier-allff", "hier-mslr-bidirectional-fe", 8),
        ("orientation-unidirectional-f", "wbe-msd-backward-f", 3),
        ("phrase-leftright-forward-fe", "phrase-leftright-forward-fe", 2),
        ("monotonicity-f", "wbe-monotonicity-backward-f", 2),
    ],
)
def test_names(written, name, scores):
    model = ReorderingModel.parse(written)
    assert (model.name, model.score_count) == (name, scores)
    assert ReorderingModel.parse(name) == model


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("", "unknown part ''"),
        ("msd-e", "unknown part 'e'"),
        ("hier-fe", "orientations; add one of msd"),
        ("msd-bidirectional", "conditioning; add one of fe, f"),
        ("msd-mslr-fe", "both msd and mslr"),
        ("msd-fe-collapseff", "collapseff, which is not supported"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(TartibError, match=message):
        ReorderingModel.parse(name)
