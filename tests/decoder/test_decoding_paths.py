"""Generation steps, paths of several steps, back-off between paths, and interpolated tables."""

import itertools
import math
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.writing import config_text
from moses_ext.errors import TartibError
from oracles.backoff import arpa_text, random_lm

WIDE = "[stack]\n100000\n[beam-threshold]\n0\n[distortion-limit]\n2\n"
WORDS = "PhraseDictionaryMemory name=Words num-features=1 path=words input-factor=0 output-factor=0"
TAGS = "PhraseDictionaryMemory name=Tags num-features=1 path=tags input-factor=1 output-factor=1"
GENERATION = "Generation name=Gen num-features=2 path=generation input-factor=0 output-factor=1"
MIXTURE = (
    "PhraseDictionaryMultiModel name=Mix num-features=2 input-factor=0 output-factor=0 mode=interpolate "
    "components=A,B"
)


def write_model(folder, files, features, weights, rest):
    for name, text in files.items():
        (folder / name).write_text(text)
    lines = ["[feature]", "UnknownWordPenalty", "WordPenalty", "Distortion", *features, "[weight]"]
    lines += ["UnknownWordPenalty0= 1", "WordPenalty0= -0.3", "Distortion0= 0.2", *weights, rest]
    (folder / "moses.ini").write_text("\n".join(lines) + "\n")
    return folder / "moses.ini"


def table(rows):
    return "".join(" ||| ".join(map(str, row)) + "\n" for row in rows)


def nbest(ini, line, size=1000):
    return next(Decoder(read_config(ini)).translate([line], nbest=size))


def probability(rng):
    return rng.randint(1, 99) / 100


def factored_model(folder, rng, steps):
    """Also gives the rows of its three tables."""

    def phrases(letters):
        return [" ".join(each) for size in (1, 2) for each in itertools.product(letters, repeat=size)]

    words = [(f, e, probability(rng)) for f in phrases("ab") for e in rng.sample(phrases("xyz"), 2)]
    tags = [(f, e, probability(rng)) for f in phrases("PQ") for e in rng.sample(phrases("NV"), 4)]
    generation = [
        (word, tag, probability(rng), probability(rng)) for word in "xy" for tag in "NV" if rng.random() < 0.8
    ]
    files = {"words": table(words), "tags": table(tags), "lm": arpa_text(random_lm(rng, "NV"))}
    files["generation"] = "".join(" ".join(map(str, row)) + "\n" for row in [*generation, ("w", "N", 1, 1)])
    features = [WORDS, TAGS, GENERATION, "KENLM name=LM factor=1 path=lm"]
    weights = ["Words= 0.3", "Tags= 0.4", "Gen= 0.5 0.1", "LM= 0.6"]
    rest = "[input-factors]\n0\n1\n[output-factors]\n0\n1\n[mapping]\n" + "\n".join(steps) + "\n" + WIDE
    return write_model(folder, files, features, weights, rest), words, tags, generation


@given(st.integers(0, 10**6), st.sampled_from([("T 0", "G 0", "T 1"), ("T 0", "T 1", "G 0")]))
def test_the_steps_give_the_options_on_which_all_three_tables_agree(tmp_path_factory, seed, steps):
    ini, words, tags, generation = factored_model(
        tmp_path_factory.mktemp("model"), random.Random(seed), steps
    )
    generated = {(word, tag): scores for word, tag, *scores in generation}
    expected = {}
    for (f, e, of_words), (f_tags, e_tags, of_tags) in itertools.product(words, tags):
        pairs = list(zip(e.split(), e_tags.split(), strict=False))
        if (f, f_tags) == ("a b", "P Q") and len(e) == len(e_tags) and set(pairs) <= generated.keys():
            sums = [sum(math.log(generated[pair][i]) for pair in pairs) for i in range(2)]
            expected[" ".join(map("|".join, pairs))] = [math.log(of_words), math.log(of_tags), *sums]
    whole = [each for each in nbest(ini, "a|P b|Q") if len(each.phrases) == 1]
    assert sorted(each.text for each in whole) == sorted(expected)
    for each in whole:
        values = each.features
        assert values["Words"] + values["Tags"] + values["Gen"] == pytest.approx(
            expected[each.text], abs=1e-4
        )


def assert_as_moses(stock, ini, lines):
    switches = ["-f", ini, "-v", "0", "-n-best-list", "-", "3"]
    listed = stock("bin/moses", *switches, cwd=ini.parent, stdin="\n".join(lines) + "\n")
    theirs = [line.split("|||") for line in listed.splitlines()]
    lists = Decoder(read_config(ini)).translate(lines, nbest=3)
    ours = [each.nbest_line(i).split("|||") for i, found in enumerate(lists) for each in found]
    assert [float(entry[3]) for entry in ours] == pytest.approx([float(e[3]) for e in theirs], abs=2e-3)
    assert [re.findall(r"\S+=", entry[2]) for entry in ours] == [re.findall(r"\S+=", e[2]) for e in theirs]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("steps", ["0 T 0,0 G 0", "0 T 0,0 G 0,0 T 1", "0 T 0,0 T 1,1 T 0,1 G 0"])
def test_paths_score_as_in_moses(stock, tmp_path, steps, seed):
    ini, *_ = factored_model(tmp_path, random.Random(seed), steps.split(","))
    assert_as_moses(stock, ini, ["a|P", "a|P b|Q", "b|Q c|P a|Q b|P"])


@pytest.mark.parametrize("back_off", [0, 1, 2])
def test_a_path_backs_off_as_in_moses(stock, tmp_path, back_off):
    first = [("a", "x", 0.1), ("a b", "x y", 0.1)]
    second = [(source, "z", 0.9) for source in ("a", "b", "a b", "b a", "b a b")]
    features = [WORDS, WORDS.replace("Words", "Other").replace("=words", "=other")]
    rest = f"[mapping]\n0 T 0\n1 T 1\n[decoding-graph-backoff]\n0\n{back_off}\n{WIDE}"
    files = {"words": table(first), "other": table(second)}
    ini = write_model(tmp_path, files, features, ["Words= 1", "Other= 1"], rest)
    assert nbest(ini, "a", 1)[0].text == ("x" if back_off else "z")
    assert_as_moses(stock, ini, ["a", "b", "a b", "b a", "b a b"])


def test_a_word_is_not_unknown_just_because_of_a_table_limit(tmp_path):
    files = {"words": table([("a", "x", 0.9), ("a", "y", 0.1)]), "generation": "y N 1 1\n"}
    features, rest = [WORDS + " table-limit=1", GENERATION], "[mapping]\nT 0\nG 0"
    ini = write_model(tmp_path, files, features, ["Words= 1", "Gen= 1 1"], rest)
    assert nbest(ini, "a", 1)[0].text == "y"


def test_factors_that_the_model_does_not_read_are_dropped_if_every_word_has_them(tmp_path):
    ini = write_model(
        tmp_path, {"words": table([("a", "x", 1)])}, [WORDS], ["Words= 1"], "[distortion-limit]\n0"
    )
    assert [nbest(ini, line, 1)[0].text for line in ("a|N b|V", "a a|b", "a|b")] == ["x b", "x a|b", "a|b"]


def mixed_model(folder, lambdas, limit, rng):
    def rows():
        targets = {source: rng.sample(["x", "y", "z", "x y", "y z"], 3) for source in ("a", "b", "a b")}
        return {(f, e): (probability(rng), probability(rng)) for f in targets for e in targets[f]}

    parts = {"A": rows(), "B": rows()}
    files = {
        name: table((*pair, f"{p} {q}") for pair, (p, q) in part.items()) for name, part in parts.items()
    }
    features = [
        f"PhraseDictionaryMemory name={name} num-features=2 path={name} tuneable=false " for name in parts
    ]
    features = [line + "input-factor=0 output-factor=0" for line in features]
    features.append(f"{MIXTURE} lambda={lambdas} table-limit={limit}")
    weights = ["A= 0 1", "B= 1 0", "Mix= 0.4 0.7"]
    return write_model(folder, files, features, weights, "[mapping]\n0 T 2\n" + WIDE), parts


def test_each_score_is_a_weighted_mean_of_the_tables(tmp_path):
    ini, parts = mixed_model(tmp_path, "1,3,2,0", 0, random.Random(0))
    found = {each.text: each.features["Mix"] for each in nbest(ini, "a")}
    assert found.keys() == {e for part in parts.values() for f, e in part if f == "a"}
    for text, values in found.items():
        a, b = (part.get(("a", text), (0, 0)) for part in parts.values())
        assert list(map(math.exp, values)) == pytest.approx([0.25 * a[0] + 0.75 * b[0], a[1]], abs=1e-5)


@pytest.mark.parametrize(("lambdas", "limit"), [("0.2,0.8", 20), ("1,3,2,1", 20), ("0.5,0.5", 2)])
def test_interpolated_tables_score_as_in_moses(stock, tmp_path, lambdas, limit):
    ini, _ = mixed_model(tmp_path, lambdas, limit, random.Random(limit))
    assert_as_moses(stock, ini, ["a", "a b", "b c a b"])


@pytest.mark.parametrize("kind", ["factored", "mixed"])
def test_a_configuration_that_is_written_out_reads_the_same(tmp_path, kind):
    rng = random.Random(1)
    if kind == "mixed":
        ini, line = mixed_model(tmp_path, "1,3,2,1", 2, rng)[0], "a b"
    else:
        ini, line = factored_model(tmp_path, rng, ["0 T 0", "0 T 1", "1 T 0", "1 G 0"])[0], "a|P b|Q"
    (tmp_path / "again.ini").write_text(config_text(read_config(ini)))
    before, after = (
        [each.nbest_line(0) for each in nbest(path, line)] for path in (ini, tmp_path / "again.ini")
    )
    assert before == after


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("moses.ini", "T 0\nG 0", "G 0\nT 0", r"ini:\d+: a path cannot begin with generation"),
        ("moses.ini", "T 0\nG 0", "T 1\nG 0", "no earlier step gives factor 0"),
        ("moses.ini", "T 0\nG 0", "T 0", "LM reads factor 1, which Words does not output"),
        ("moses.ini", "G 0", "G 1", r"ini:\d+: .*1"),
        ("generation", "w N 1 1", "w N 1", r"generation:\d: this is not a word, its new factors and 2"),
        ("generation", "w N 1 1", "w N 1 one", r"generation:\d: 'one' is not a probability"),
    ],
)
def test_a_path_that_cannot_work_is_refused(tmp_path, file, old, new, message):
    ini, *_ = factored_model(tmp_path, random.Random(0), ["T 0", "G 0"])
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(TartibError, match=message):
        Decoder(read_config(ini))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("components=A,B", "components=A,C", "there is no phrase table C"),
        ("components=A,B", "components=A,Mix", "there is no phrase table Mix"),
        ("lambda=1,1", "lambda=1,1,1", "3 lambdas for 2 components"),
        ("lambda=1,1", "lambda=0,0", "are all 0"),
        ("mode=interpolate", "mode=all", "mode=all is not supported"),
        ("name=B num-features=2", "name=B num-features=3", "B has other factors or scores"),
    ],
)
def test_an_interpolation_that_cannot_work_is_refused(tmp_path, old, new, message):
    ini, _ = mixed_model(tmp_path, "1,1", 0, random.Random(0))
    ini.write_text(ini.read_text().replace(old, new))
    with pytest.raises(TartibError, match=message):
        read_config(ini)
