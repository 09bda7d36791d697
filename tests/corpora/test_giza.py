"""GIZA++'s A3.final. The samples are model-written."""

import io

import pytest

import tartib
from moses_ext.errors import TartibError
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs

SOURCE, TARGET = ["das rote haus", "({ NULL })"], ["the house red one", "a b"]
FORWARD = """# Sentence pair (1) source length 3 target length 4 alignment score : 1.2e-05
the house red one
NULL ({ }) das ({ 1 }) rote ({ 3 4 }) haus ({ 2 })
# Sentence pair (2) source length 3 target length 2 alignment score : 0.01
a b
NULL ({ 1 }) ({ ({ }) NULL ({ 2 }) }) ({ })
"""
REVERSE = """# Sentence pair (1) source length 4 target length 3 alignment score : 1.2e-05
das rote haus
NULL ({ }) the ({ 1 }) house ({ 3 }) red ({ 2 }) one ({ })
# Sentence pair (2) source length 2 target length 3 alignment score : 0.01
({ NULL })
NULL ({ 1 3 }) a ({ }) b ({ 2 })
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="A3.final"):
        (tmp_path / name).write_text(text.replace("\n", " \n"))  # GIZA++ ends each word with a space
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (FORWARD, ["0-0 1-2 1-3 2-1", "1-1"]),
        (REVERSE, ["0-0 1-2 2-1", "1-1"]),
        (FORWARD[FORWARD.index("# Sentence pair (2)") :], ["", "1-1"]),
    ],
    ids=["forward", "reverse", "a pair left out"],
)
def test_either_direction_gives_links_from_the_source(saved, tmp_path, text, expected):
    sides = Bitext(SOURCE, TARGET, alignment=saved(text)).add_to(Inputs("utf-8", tmp_path))
    assert list(sides.links.lines()) == expected


def test_two_directions_are_joined(saved):
    files = {"forward": saved(FORWARD, "forward"), "reverse": saved(REVERSE, "reverse")}
    tartib.align(**files, heuristic="intersect", out=(links := io.BytesIO()))
    assert links.getvalue() == b"0-0 1-2 2-1\n1-1\n"


def train(out, alignment, source=SOURCE, target=TARGET):
    options = {"tokenized": True, "reordering": "none", "threads": 1}
    tartib.train(source=source, target=target, alignment=alignment, out=out, **options)
    return out


def test_several_corpora_train_on_their_own_links(saved, tmp_path):
    files = [saved(FORWARD, "forward"), saved(REVERSE, "reverse")]
    model = train(tmp_path / "model", files, [SOURCE, SOURCE], [TARGET, TARGET])
    assert next(tartib.translate(model, ["haus"], threads=1)).text == "house"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FORWARD[: FORWARD.index("a b")], ":4: this sentence pair is cut short"),
        (FORWARD.replace("3 4 }", "3 5 }"), ":3: a link is outside the 4 words"),
        (FORWARD.replace(" haus ({ 2 })", ""), ":3: expected NULL and 3 words"),
        (FORWARD + FORWARD, ":7: pair 1 follows pair 2"),
        (FORWARD.replace("red one", "red , one"), ":1: the target has 5 words, but 4 tokens"),
    ],
    ids=range(5),
)
def test_links_that_do_not_fit_are_refused(saved, tmp_path, text, message):
    with pytest.raises(TartibError, match=f"A3.final{message}"):
        train(tmp_path / "model", saved(text))
