import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sacrebleu import BLEU

from moses_ext.decoder.config import read_config
from moses_ext.decoder.loading import load_features
from moses_ext.errors import TartibError
from moses_ext.ini import as_sections
from oracles.backoff import arpa_text, random_lm
from oracles.dependencies import is_projective, projective_heads
from oracles.gradients import assert_gradient, gradient_of_adagrad_step
from oracles.synthesis import Option, derivations
from synth.dependency import Tree
from synth.synthesis import _native, target_tree
from synth.synthesis.decoder import SynthesisDecoder
from synth.synthesis.loading import native_model, search_options
from synth.synthesis.pieces import LONGEST_PIECE, pieces
from tartib.model.registry import REGISTRY

COUNTS = ["WordPenalty", "PhrasePenalty", "Distortion", "DroppedWords", "InsertedWords"]
CUBE = {"search-algorithm": 0, "stack": 0, "distortion-limit": -1}
BEST_FIRST = {"search-algorithm": "best-first", "expansions": 0, "chart-factor": 0, "goal-ratio": 100}
ALL = 10**5


def random_option(rng, source):
    size = rng.choice([1, 1, 2, 3])
    links = {(rng.randrange(len(source)), rng.randrange(size)) for _ in range(2)}
    words, tags = tuple(rng.choices("wxyz", k=size)), tuple(rng.choices("NV", k=size))
    return Option(
        tuple(source), words, tags, projective_heads(rng, size), rng.randint(1, 99) / 100, sorted(links)
    )


def write_model(folder, trained, table, language_models, weights):
    """It has the parser of the `trained` model, and gives no weight to that model's templates."""
    (folder / "pt").write_text("".join(option.line() for option in table))
    lines = [
        "[feature]",
        *COUNTS,
        "PhraseDictionaryMemory name=TM0 num-features=1 path=pt output-factor=0,1,2,3 table-limit=0",
        f"SourceParser path={trained}/source-parser.bin",
        f"DependencySynthesis path={trained}/synthesis.bin",
    ]
    for factor, ngrams in enumerate(language_models):
        (folder / f"lm{factor}").write_text(arpa_text(ngrams))
        lines.append(f"KENLM name=LM{factor} factor={factor} path=lm{factor}")
    lines += ["[weight]", "DependencySynthesis0= 0", *(f"{name}= {w}" for name, w in weights.items())]
    (folder / "moses.ini").write_text("\n".join(lines))
    return folder / "moses.ini"


def decode(ini, line, switches, nbest=ALL):
    decoder = SynthesisDecoder(read_config(ini, as_sections(switches), REGISTRY), cache=ini.parent / "cache")
    [found] = decoder.translate([line], nbest=nbest)
    return found


def described(found):
    return sorted((t.text, target_tree(t).heads, t.score) for t in found)


def assert_same(found, expected):
    assert [row[:2] for row in found] == [row[:2] for row in expected]
    assert [row[2] for row in found] == pytest.approx([row[2] for row in expected], abs=2e-3)


@settings(max_examples=30)
@given(
    st.integers(0, 10**6),
    st.sampled_from([BEST_FIRST, *(CUBE | {"distortion-limit": n} for n in (-1, 0, 1))]),
)
def test_unpruned_search_finds_every_derivation(synthesis_model, tmp_path_factory, seed, switches):
    rng = random.Random(seed)
    table = [random_option(rng, s) for s in [*"aabc", *(rng.choices("abcd", k=2) for _ in range(5))]]
    language_models = [random_lm(rng, "wxy"), random_lm(rng, "NV")]
    words = rng.choices("abcd", k=rng.randint(1, 3 if switches is BEST_FIRST else 4))
    weights = {name: rng.randint(-20, 99) / 100 for name in ["TM0", "LM0", "LM1", *(f"{c}0" for c in COUNTS)]}
    ini = write_model(tmp_path_factory.mktemp("model"), synthesis_model, table, language_models, weights)
    expected = sorted(
        (text, heads, sum(weights[name] * value for name, value in values.items()))
        for text, heads, values in derivations(
            table, language_models, words, switches.get("distortion-limit", -1)
        )
    )
    assert_same(described(decode(ini, " ".join(words), switches)), expected)


@pytest.mark.parametrize("substitutes", [True, False])
def test_the_gradient_of_the_ramp_loss(synthesis_model, tmp_path, substitutes):
    """By the dense weights. The templates' features are summed with the same scales."""
    rng = random.Random(3)
    entries = [("a", "w", 0.6), ("a", "x", 0.2), ("b", "y", 0.3)]
    table = [Option((f,), (e,), ("N",), (-1,), p, [(0, 0)]) for f, e, p in entries]
    language_models = [random_lm(rng, "wxy")]
    start = {"TM0": 0.3, "LM0": 0.1, "Distortion0": 0.2} | {f"{c}0": 0.1 for c in COUNTS if c != "Distortion"}
    config = read_config(
        write_model(tmp_path, synthesis_model, table, language_models, start), as_sections(CUBE), REGISTRY
    )
    source, reference = (Tree(list(words), ["N", "N"], [1, -1], ["dep", "root"]) for words in ("ab", "yx"))

    dense = [weight for feature in config.features for weight in feature.weights]
    trainer = _native.Trainer(dense)
    model = native_model(config, load_features(config, lambda _: None), trainer.averaged())
    trainer.learn(model, search_options(config.settings), substitutes, [(source, reference)], 1)
    steps = np.subtract(trainer.averaged().dense(len(dense)), dense)
    names = [feature.name for feature in config.features for _ in feature.weights]
    gradient = dict(zip(names, gradient_of_adagrad_step(steps, rate=0.03, inertia=0.1), strict=True))

    def worth(text, heads):
        """BLEU beside the trainer's first background counts, in words; and 0.1 for the right arc."""
        is_right = text == "y x"
        matches = [40 + len({*text.split()} & {"x", "y"}), 20 + is_right, 10, 6]
        bleu = BLEU.compute_bleu(matches, [66, 57, 48, 40], 66, 66).score / 100
        return 66 * bleu + 0.1 * (is_right and list(heads) == [1, -1])

    found = list(derivations(table, language_models, ["a", "b"], -1))
    features = np.array([[values[name] for name in start] for *_, values in found])
    worths, weights = np.array([worth(*one[:2]) for one in found]), np.array(list(start.values()))

    def objective():
        scores = features @ weights
        hope = np.logaddexp.reduce(scores + worths) if substitutes else scores[worths.argmax()]
        return hope - np.logaddexp.reduce(scores - worths)

    assert_gradient(objective, weights, [gradient[name] for name in start], step=1e-4, tolerance=0.01)


def test_both_searches_rank_by_the_features_that_they_report(synthesis_model):
    """The ranks come from scores added up step by step, and the features from the finished tree."""
    ini, line = synthesis_model / "moses.ini", "کتاب خریدی ۔"
    by_size, best_first = decode(ini, line, CUBE), decode(ini, line, BEST_FIRST)
    assert 48 < len(by_size) < ALL
    assert_same(described(best_first), described(by_size))
    for scores in ([t.score for t in by_size], [t.score / len(t.phrases) for t in best_first]):
        assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-3)
    for group in ("TargetSyntax0", "SurfacePatterns0", "BilingualSyntax0", "SourceContext0", "SourceOrder0"):
        assert len({t.features[group][0] for t in by_size}) > 1


@pytest.mark.parametrize(
    "switches", [{}, {"distortion-limit": 2}, {"search-algorithm": "best-first", "expansions": 3}]
)
def test_any_line_gets_a_tree(synthesis_model, held_out, switches):
    decoder = SynthesisDecoder(read_config(synthesis_model / "moses.ini", as_sections(switches), REGISTRY))
    lines = ["", "x|y <s> [z]", " ".join(held_out[0]), " ".join(["?"] * 200)]
    empty, unknown, *long = (best for (best,) in decoder.translate(lines))
    assert empty.text == "" and sorted(unknown.text.split()) == sorted(lines[1].split())
    for line, translation in zip(lines[2:], long, strict=True):
        tree = target_tree(translation)
        covered = [i for phrase in translation.phrases for i in range(phrase.start, phrase.end)]
        assert tree.words == translation.text.split() and is_projective(tree.heads)
        assert len(set(covered)) == len(covered) > len(line.split()) / 2
        assert "expansions" in switches or len(covered) == len(line.split())


@given(st.lists(st.sampled_from("aaaaaaa,。"), max_size=150))
def test_pieces_cover_the_line(words):
    cuts = list(pieces(words))
    assert [word for piece in cuts for word in words[piece]] == words
    assert all(0 < len(words[piece]) <= LONGEST_PIECE for piece in cuts)


def test_a_piece_ends_with_a_sentence_if_it_can():
    words = [*"a" * 14, "。", *"a" * 14, ",", *"a" * 20]
    assert [piece.stop for piece in pieces(words)] == [15, 50]


@pytest.mark.parametrize("heads", [(-1, -1), (1, 0), (-1, 5), (2, -1, 1)])
def test_an_option_must_be_a_projective_tree(synthesis_model, tmp_path, heads):
    option = Option(("a",), "x" * len(heads), "N" * len(heads), heads, 0.5, [(0, 0)])
    ini = write_model(tmp_path, synthesis_model, [option], [], {})
    with pytest.raises(TartibError, match="TM0: the heads in a translation of 'a' are not a projective tree"):
        decode(ini, "a", {})
