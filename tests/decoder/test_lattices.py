"""Word lattices and confusion networks as input."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.errors import TartibError
from oracles.backoff import random_lm
from oracles.decoding import ToyModel

WIDE = "[stack]\n0\n[beam-threshold]\n0\n[cube-pruning-pop-limit]\n1000000\n"
INPUT_WEIGHTS = 0.7, 0.2


def random_model(rng, distortion_limit):
    """Every word has a translation of its own."""

    def target():
        return tuple(f"{rng.choice('wxyz')}|N" for _ in range(rng.choice([1, 1, 2])))

    sources = [*"aabc", *("".join(rng.choices("abc", k=rng.choice([2, 2, 3]))) for _ in range(6))]
    table = [(tuple(source), target(), [rng.randint(1, 99) / 100 for _ in range(2)]) for source in sources]
    model = ToyModel(table, [(0, random_lm(rng, "wxy"))], [], distortion_limit)
    model.weights = {name: [rng.randint(1, 99) / 100 for _ in range(n)] for name, n in model.sizes().items()}
    return model


def write(model, folder, input_type, settings=WIDE):
    feature = "InputFeature num-features=2 num-input-features=1 real-word-count=1"
    weights = " ".join(map(str, INPUT_WEIGHTS))
    extra = f"[inputtype]\n{input_type}\n[feature]\n{feature}\n[weight]\nInputFeature0= {weights}\n"
    return model.write(folder, extra + settings)


def random_lattice(rng, words, longest_arc):
    """For each node, its arcs: a word, a probability, and how far it goes."""
    size = rng.randint(1, 4)
    return [
        [
            (word, rng.randint(1, 9) / 10, rng.randint(1, min(longest_arc, size - node)))
            for word in rng.sample(words, rng.randint(1, 2))
        ]
        for node in range(size)
    ]


def plf(lattice):
    return repr(tuple(map(tuple, lattice)))


def columns(network):
    return [" ".join(f"{word} {probability}" for word, probability, _ in column) for column in network] + [""]


def paths(lattice):
    """The words of each, and the weighted scores of its arcs."""
    if not lattice:
        yield [], 0
    for word, probability, step in lattice[0] if lattice else ():
        own = [] if word == "*EPS*" else [word]
        for words, score in paths(lattice[step:]):
            yield own + words, score + INPUT_WEIGHTS[0] * math.log(probability) - INPUT_WEIGHTS[1] * len(own)


def best_of_paths(model, lattice):
    return max(model.derivations(words)[0][0] + score for words, score in paths(lattice) if words)


@pytest.mark.parametrize("algorithm", "01")
@given(st.integers(0, 10**6), st.sampled_from([0, -1]))
def test_a_lattice_gets_the_best_translation_of_any_of_its_paths(tmp_path_factory, algorithm, seed, limit):
    """Jumps are free or barred, since their lengths in a lattice are not those along a path."""
    rng = random.Random(seed)
    model, lattice = random_model(rng, limit), random_lattice(rng, "abc", 3)
    model.weights["Distortion0"] = [0]
    ini = write(model, tmp_path_factory.mktemp("model"), 2, f"{WIDE}[search-algorithm]\n{algorithm}")
    ((found,),) = Decoder(read_config(ini)).translate([plf(lattice)])
    assert found.score == pytest.approx(best_of_paths(model, lattice), abs=2e-3)
    assert found._native.input_path.split() in [words for words, _ in paths(lattice)]


@given(st.integers(0, 10**6))
def test_a_confusion_network_may_skip_its_empty_arcs(tmp_path_factory, seed):
    rng = random.Random(seed)
    model, network = random_model(rng, 0), random_lattice(rng, ["a", "b", "c", "*EPS*"], 1)
    model.weights["UnknownWordPenalty0"] = [1]
    network.insert(rng.randint(0, len(network)), [("a", 0.5, 1)])
    ini = write(model, tmp_path_factory.mktemp("model"), 1)
    ((first,), (second,)) = Decoder(read_config(ini)).translate(2 * columns(network) + [""])
    assert first.score == second.score == pytest.approx(best_of_paths(model, network), abs=2e-3)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("input_type", [1, 2])
def test_scores_and_jumps_are_those_of_moses(stock, tmp_path, input_type, seed):
    rng = random.Random(seed)
    ini = write(random_model(rng, rng.choice([2, 3, 6])), tmp_path, input_type, "[beam-threshold]\n0\n")
    if input_type == 1:
        lines = [line for _ in range(6) for line in columns(random_lattice(rng, "abcd", 1))]
    else:
        lines = [plf(random_lattice(rng, "abcd", 3)).replace(" ", "") for _ in range(6)]
    listed = stock(
        "bin/moses",
        "-f",
        ini,
        "-v",
        "0",
        "-n-best-list",
        "-",
        "5",
        cwd=tmp_path,
        stdin="\n".join(lines) + "\n",
    )
    theirs = [float(line.split("|||")[3]) for line in listed.splitlines()]
    ours = [each.score for found in Decoder(read_config(ini)).translate(lines, nbest=5) for each in found]
    assert ours == pytest.approx(theirs, abs=2e-3)


def test_the_command_prints_the_chosen_path_and_keeps_quoted_words(cli, tmp_path):
    ini = write(ToyModel([(("a",), ("x|N",), (1, 1))], [], [], 0), tmp_path, 2)
    lattice = r"""((('a', 0.9, 1), ('b', 0.1, 2)), (("it\'s,(", 1e-1, 1),), (('a',1,1),))"""
    switches = "-f", ini, "-recover-input-path", "-output-factors", "0", "0"
    output = cli(*switches, stdin=f"{lattice}\n()\n\n", program="tartib-moses")
    assert output.splitlines()[0].startswith(("a it's,( a ||| ", "b a ||| ")) and output.endswith("\n\n\n")
    ((found,),) = Decoder(read_config(ini)).translate([lattice.replace(", ('b', 0.1, 2)", "")])
    assert found.text == "x|N it's,(|UNK x|N"


@pytest.mark.parametrize(
    ("input_type", "lines", "message"),
    [
        (2, ["a b"], "input:1: this is not a lattice"),
        (2, ["", "((('a',1,1),),(),)"], "input:2: node 2 of the lattice is malformed"),
        (2, ["((('a',1,2),),)"], "goes beyond the last node"),
        (2, ["((('a',1,0),),)"], "input:1: .*0"),
        (2, ["((('a',1),),)"], "'a' has 0 score"),
        (2, ["((('a',nan,1),),)"], "nan"),
        (2, ["((('a b',1,1),),)"], "is not one word"),
        (2, ["(" + "(('a',1,1),)," * 2001 + ")"], "over 2000 nodes"),
        (1, ["a 1", "", "a 1", "b 0.5 c"], "input:4: 'c' has 0 score"),
        (1, ["a b"], "input:1: 'b' is not allowed"),
    ],
)
def test_bad_input_is_refused_by_line(tmp_path, input_type, lines, message):
    decoder = Decoder(read_config(write(random_model(random.Random(0), 3), tmp_path, input_type)))
    with pytest.raises(TartibError, match=message):
        list(decoder.translate(lines))


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("[feature]\nSourceWordDeletionFeature factor=0", "reads a sentence, not a lattice"),
        ("[monotone-at-punctuation]\n1", "monotone-at-punctuation is not for inputtype 2"),
        ("[feature-overwrite]\nInputFeature0 real-word-count=0", "its scores do not add up"),
    ],
)
def test_what_needs_a_sentence_is_refused(tmp_path, extra, message):
    with pytest.raises(TartibError, match=message):
        read_config(write(random_model(random.Random(0), 3), tmp_path, 2, extra))
