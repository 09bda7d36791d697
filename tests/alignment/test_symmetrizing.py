import io
import random

import pytest

from moses_ext.alignment.symmetrizing import HEURISTICS, symmetrize
from moses_ext.errors import TartibError
from moses_ext.text import TextFile


def joined(forward, reverse, heuristic="grow-diag-final-and"):
    stream = io.BytesIO()
    symmetrize(TextFile(forward), TextFile(reverse), stream, heuristic=heuristic)
    return stream.getvalue().decode()


@pytest.fixture
def joined_text(tmp_path):
    def join(forward, reverse, *heuristic):
        (tmp_path / "forward").write_text(forward)
        (tmp_path / "reverse").write_text(reverse)
        return joined(tmp_path / "forward", tmp_path / "reverse", *heuristic)

    return join


@pytest.mark.parametrize(
    ("heuristic", "links"),
    [
        ("intersect", "0-0"),
        ("union", "0-0 2-2 4-0 5-5 0-1 1-2"),
        ("srctotgt", "0-0 2-2 4-0 5-5"),
        ("tgttosrc", "0-0 0-1 1-2"),
        ("grow", "0-0 0-1"),
        ("grow-diag", "0-0 0-1 1-2 2-2"),
        ("grow-final-and", "0-0 0-1 1-2 5-5"),
        ("grow-diag-final-and", "0-0 0-1 1-2 2-2 5-5"),
        ("grow-diag-final", "0-0 4-0 0-1 1-2 2-2 5-5"),
    ],
)
def test_an_example_by_hand(joined_text, heuristic, links):
    assert joined_text("0-0 0-1 1-2\n\n", "0-0 2-2 4-0 5-5\n\n", heuristic) == links + "\n\n"


@pytest.mark.parametrize(
    "name", ["reference/slice/train.{}", "data/zh-en/train.{}.gz", "data/ur-en/train.{}.gz"]
)
def test_real_corpora_give_symals_output(shared, name):
    forward, reverse, expected = (shared / name.format(end) for end in ("fwd", "rev", "gdfa"))
    assert joined(forward, reverse).splitlines() == list(TextFile(expected).lines())


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_every_heuristic_gives_what_symal_gives(stock, joined_text, heuristic):
    rng = random.Random(1)
    forward = reverse = pairs = ""
    for _ in range(1000):
        sources, targets = rng.randint(1, 8), rng.randint(1, 8)
        b = [rng.randint(0, sources) for _ in range(targets)]
        a = [rng.randint(0, targets) for _ in range(sources)]
        forward += " ".join(f"{f - 1}-{e}" for e, f in enumerate(b) if f) + "\n"
        reverse += " ".join(f"{f}-{e - 1}" for f, e in enumerate(a) if e) + "\n"
        pairs += "1\n" + "".join(f"{len(s)} {'w ' * len(s)} # {' '.join(map(str, s))}\n" for s in (b, a))
    flags = {"diagonal": "diag", "final": "final", "both": "final-and"}
    command = ["bin/symal", f"-alignment={heuristic.split('-')[0]}"]
    command += [f"-{flag}={'yes' if part in heuristic else 'no'}" for flag, part in flags.items()]
    theirs = stock(*command, stdin=pairs)
    assert joined_text(forward, reverse, heuristic).splitlines() == [
        line.strip() for line in theirs.splitlines()
    ]


@pytest.mark.parametrize(
    ("reverse", "message"),
    [("0-0\n", "reverse:2: has 1 lines, but .* has 3"), ("\n0:1\n\n", "reverse:2: '0:1' is not a link")],
)
def test_bad_files_are_named(joined_text, reverse, message):
    with pytest.raises(TartibError, match=message):
        joined_text("0-0\n" * 3, reverse)
