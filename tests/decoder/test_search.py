import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from oracles.backoff import random_lm
from oracles.decoding import COLUMNS, ToyModel, column_count, factor

NO_PRUNING = "[stack]\n0\n[beam-threshold]\n0\n[cube-pruning-pop-limit]\n1000000\n[search-algorithm]\n"
KINDS, DIRECTIONS = ("wbe", "phrase", "hier"), ("backward", "forward", "bidirectional")
NAMES = ["-".join(parts) for parts in itertools.product(KINDS, COLUMNS, DIRECTIONS, ["fe"])]


def random_model(rng):
    def probabilities(count):
        return [rng.randint(1, 99) / 100 for _ in range(count)]

    def target():
        return tuple(f"{rng.choice('wxyz')}|{rng.choice('NV')}" for _ in range(rng.choice([1, 1, 2, 3])))

    sources = [*"aabbc", *("".join(rng.choices("abcd", k=rng.choice([2, 2, 3]))) for _ in range(8))]
    table = [(tuple(source), target(), probabilities(2)) for source in sources]
    source, words, scores = table[0]
    table.append((source, tuple(token[:2] + "P" for token in words), scores))  # a labelled variant
    rng.shuffle(table)
    reorderings = []
    for name in rng.sample(NAMES, rng.randint(0, 3)):
        number = rng.randint(0, 1)
        keys = [(source, factor(words, number)) for source, words, _ in table[2:]]
        reorderings.append((name, number, {key: probabilities(column_count(name)) for key in keys}))
    language_models = [(0, random_lm(rng, "wxy")), (1, random_lm(rng, "NV"))][: rng.randint(0, 2)]
    model = ToyModel(table, language_models, reorderings, rng.choice([-1, -1, 0, 1, 2, 3, 4]))
    model.weights = {
        name: [rng.randint(-20, 99) / 100 for _ in range(n)] for name, n in model.sizes().items()
    }
    return model


def decode(ini, line, **options):
    return next(Decoder(read_config(ini)).translate([line], **options))


def close(expected):
    return pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("algorithm", "01")
@given(st.integers(0, 10**6))
def test_unpruned_search_lists_every_derivation_in_order(tmp_path_factory, algorithm, seed):
    rng = random.Random(seed)
    model, words = random_model(rng), rng.choices("abcd", k=rng.randint(1, 4))
    ini = model.write(tmp_path_factory.mktemp("model"), NO_PRUNING + algorithm)
    expected = model.derivations(words)
    found = decode(ini, " ".join(words), nbest=len(expected) + 1)
    assert [t.score for t in found] == close([score for score, _, _ in expected])
    assert sorted(t.text for t in found) == sorted(text for _, text, _ in expected)
    for translation in found[:20]:
        assert any(
            all(translation.features[name] == close(values) for name, values in features.items())
            for _, text, features in expected
            if text == translation.text
        )


@given(st.integers(0, 10**6))
def test_distinct_keeps_the_best_derivation_of_each_text(tmp_path_factory, seed):
    rng = random.Random(seed)
    model, words = random_model(rng), rng.choices("abcd", k=3)
    best = {text: score for score, text, _ in reversed(model.derivations(words))}
    ini = model.write(tmp_path_factory.mktemp("model"), NO_PRUNING + "0")
    found = decode(ini, " ".join(words), nbest=1000, distinct=True)
    assert len(found) == len(best)
    assert {t.text: t.score for t in found} == close(best)


@pytest.mark.parametrize("algorithm", "01")
@given(st.integers(0, 10**6), st.sampled_from([1, 3]), st.sampled_from([9, 64, 65, 200]))
def test_the_narrowest_beams_still_cover_each_word_once(tmp_path_factory, algorithm, seed, beam, length):
    rng = random.Random(seed)
    model = random_model(rng)
    settings = f"[stack]\n{beam}\n[cube-pruning-pop-limit]\n{beam}\n[search-algorithm]\n{algorithm}"
    line = " ".join(rng.choices("abcd", k=length))
    (best,) = decode(model.write(tmp_path_factory.mktemp("model"), settings), line)
    assert sorted(i for phrase in best.phrases for i in range(phrase.start, phrase.end)) == list(
        range(length)
    )
    ends = [0, *(phrase.end for phrase in best.phrases)]
    longest_jump = max(abs(phrase.start - end) for phrase, end in zip(best.phrases, ends, strict=False))
    assert model.distortion_limit < 0 or longest_jump <= model.distortion_limit


def test_labelled_variants_share_one_place_under_the_table_limit(tmp_path):
    scores = {"x|N": 0.5, "x|V": 0.5, "x|P": 0.5, "y|N": 0.25, "y|V": 0.25, "z|N": 0.125}
    model = ToyModel([(("a",), (token,), (p, p)) for token, p in scores.items()], [], [])
    found = decode(model.write(tmp_path, table_limit=2), "a", nbest=10)
    assert {t.text for t in found} == set(scores) - {"z|N"}


def test_a_variant_that_is_behind_wins_on_its_forward_score(tmp_path):
    table = [(("a",), ("x|N",), (1, 1)), (("a",), ("x|V",), (1, 1)), (("b",), ("y|N",), (1, 1))]
    entries = {(("a",), ("N",)): (0.9, 0.1, 0.01, 0.99), (("a",), ("V",)): (0.5, 0.5, 0.9, 0.1)}
    model = ToyModel(table, [], [("wbe-monotonicity-bidirectional-fe", 1, entries)], distortion_limit=0)
    assert decode(model.write(tmp_path), "a b")[0].text == "x|V y|N"


@pytest.mark.parametrize("seed", range(25))
def test_nbest_lists_equal_those_of_moses(stock, tmp_path, seed):
    rng = random.Random(seed)
    model = random_model(rng)
    ini = model.write(tmp_path, "[stack]\n100000\n[beam-threshold]\n0")
    lines = [" ".join(rng.choices("abcd", k=length)) for length in (0, 1, 3, 5, 6)]
    switches = ["-f", ini, "-v", "0", "-n-best-list", "-", "10"]
    nbest = stock("bin/moses", *switches, cwd=tmp_path, stdin="\n".join(lines) + "\n")
    theirs = [line.split("|||") for line in nbest.splitlines()]
    lists = Decoder(read_config(ini)).translate(lines, nbest=10)
    ours = [t.nbest_line(i).split("|||") for i, found in enumerate(lists) for t in found]

    def values(entry):
        return [word if word.endswith("=") else float(word) for word in entry[2].split()]

    totals = [float(entry[3]) for entry in theirs]
    assert [float(entry[3]) for entry in ours] == close(totals)
    for mine, expected in zip(ours, theirs, strict=True):
        last_of_list = [entry for entry in theirs if entry[0] == expected[0]][-1]
        if totals.count(close(float(expected[3]))) == 1 and expected is not last_of_list:  # no tie
            assert mine[:2] == expected[:2]
            assert values(mine) == close(values(expected))
