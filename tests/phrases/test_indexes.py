import math
import random

import pytest

from moses_ext.errors import TartibError
from moses_ext.tables.loading import (
    load_phrase_table,
    load_reordering_table,
    write_phrase_index,
    write_reordering_index,
)
from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines


@pytest.fixture(scope="module")
def pairs():
    """More distinct scores than are listed, and more entries of one source than fit a block."""
    rng = random.Random(0)
    sources = [f"f{rng.randrange(9000)}" for _ in range(30_000)] + ["common"] * 10_000
    return {
        (f, f"e{n} x"): (rng.choice([1, 0.5, 0.25]), round(rng.random(), 6) or 1)
        for n, f in enumerate(sources)
    }


@pytest.fixture(scope="module")
def text(pairs, tmp_path_factory):
    lines = (f"{f} ||| {e} ||| {a} {b}" for (f, e), (a, b) in pairs.items())
    return TextFile(write_lines(tmp_path_factory.mktemp("table") / "table", lines))


def index_of(text, folder, write, *arguments):
    with (folder / "index").open("wb") as stream:
        write(text, stream, *arguments)
    return TextFile(folder / "index")


@pytest.mark.parametrize(("quantize", "error"), [(False, 1e-5), (True, 1 / 16 + 1e-5)])
def test_indexes_hold_the_text_and_nothing_else(pairs, text, tmp_path, quantize, error):
    def worst(found):
        return max(
            abs(x - math.log(p)) for pair in pairs for x, p in zip(found[pair], pairs[pair], strict=True)
        )

    phrases = load_phrase_table(
        index_of(text, tmp_path, write_phrase_index, 2, 1, "|", quantize), None, 2, 1, "|"
    )
    found = {(f, e): scores for f in {f for f, _ in pairs} for e, scores, *_ in phrases.entries(f)}
    assert found.keys() == pairs.keys()
    assert worst(found) <= error
    assert not any(f"g{n}" in phrases for n in range(5000))

    (tmp_path / "index").unlink()
    table = load_reordering_table(
        index_of(text, tmp_path, write_reordering_index, 2, True, quantize), None, 2, True
    )
    assert worst({pair: table.find(*pair) for pair in pairs}) <= error
    assert not any(table.find("common", f"e{n}") for n in range(5000))


def test_an_index_is_refused_for_another_configuration(text, tmp_path):
    index = index_of(text, tmp_path, write_phrase_index, 2, 1, "|")
    for scores, factors in [(3, 1), (2, 2)]:
        with pytest.raises(TartibError, match="index: has other scores or factors"):
            load_phrase_table(index, None, scores, factors, "|")
    with pytest.raises(TartibError, match="not a Tartib reordering table"):
        load_reordering_table(index, None, 2, True)
    index = index_of(text, tmp_path, write_reordering_index, 2, True)
    for columns, has_target in [(1, True), (2, False)]:
        with pytest.raises(TartibError, match="index: has other scores or factors"):
            load_reordering_table(index, None, columns, has_target)
