import random
from itertools import combinations
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.decoder.config import BASE, read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.errors import TartibError
from oracles.decoding import ToyModel
from reorder.features import Preordering
from reorder.preordering._native import WINDOW


def write_model(folder, weights, settings=""):
    table = [(tuple(source), (f"{source}|N",), (0.5, 0.5)) for source in ("a", "b", "ab", "bab")]
    ini = ToyModel(table, [], []).write(folder, settings)
    text = ini.read_text().replace("[feature]", "[feature]\nPreordering path=pt")
    ini.write_text(text.replace("[weight]", f"[weight]\nPreordering0= {' '.join(map(str, weights))}"))
    return ini


def regrets(spans, swaps):
    values = [0, 0, 0, 0]
    for earlier, later in combinations(spans, 2):
        for first, second in ((i, j) for i in range(*earlier) for j in range(*later)):
            if (distance := abs(first - second)) <= WINDOW:
                swap = swaps[min(first, second) * WINDOW + distance - 1]
                chosen = swap if second < first else 1 - swap
                values[2 * (second < first) + (distance > 4)] += chosen - max(swap, 1 - swap)
    return values


@pytest.mark.parametrize("algorithm", "01")
@given(st.integers(0, 10**6))
def test_the_search_ranks_derivations_by_their_regrets(tmp_path_factory, algorithm, seed):
    rng = random.Random(seed)
    words = rng.choices("ab", k=rng.choice([rng.randint(1, 7), WINDOW + 3]))
    swaps = [rng.random() for _ in range(len(words) * WINDOW)]

    class Given(Preordering):
        def load(self, loader):
            return SimpleNamespace(swaps=lambda _: swaps)

    weights = [rng.randint(-100, 300) / 100 for _ in range(4)]
    ini = write_model(tmp_path_factory.mktemp("model"), weights, f"[search-algorithm]\n{algorithm}")
    found = next(
        Decoder(read_config(ini, registry=BASE._replace(features=[*BASE.features, Given]))).translate(
            [" ".join(words)], nbest=30
        )
    )
    for translation in found:
        spans = [(phrase.start, phrase.end) for phrase in translation.phrases]
        assert translation.features["Preordering0"] == pytest.approx(regrets(spans, swaps), abs=1e-4)
    # The list is in the order of the search's own sums, and the scores are worked out afresh.
    scores = [translation.score for translation in found]
    assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-3)


def test_the_base_decoder_does_not_ignore_the_feature(tmp_path):
    with pytest.raises(TartibError, match="Preordering is not supported"):
        Decoder(read_config(write_model(tmp_path, [1, 1, 1, 1])))
