import json
import random
import re
from itertools import permutations, product
from statistics import fmean, pstdev, stdev

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from sacrebleu.metrics import BLEU, CHRF, TER
from sacrebleu.significance import PairedTest, estimate_ci

import tartib
from moses_ext.errors import TartibError
from moses_ext.metrics import Scorer
from moses_ext.metrics.batches import FORMULAS
from moses_ext.metrics.comparison import compare_systems
from moses_ext.metrics.significance import Resampler
from moses_ext.metrics.tables import format_comparison


def corpus(size):
    rng = random.Random(0)
    return [" ".join(f"w{rng.randrange(40)}" for _ in range(rng.randint(6, 12))) for _ in range(size)]


def damaged(lines, rate, seed):
    rng = random.Random(seed)
    return [
        " ".join(rng.choice(["", "x", "y z"]) if rng.random() < rate else word for word in line.split())
        for line in lines
    ]


def scorer_of(lines):
    return Scorer([[line] for line in lines], tokenized=True, threads=1)


def scores_of(scorer, rows):
    """The five scores of (statistics, sentence) pairs, by the scorer's own formulas."""
    scores = scorer.combine({metric: [run[metric][i] for run, i in rows] for metric in FORMULAS})
    return np.array([getattr(scores, metric) for metric in FORMULAS])


def column(comparison, system, field):
    return [getattr(estimate, field) for estimate in comparison.systems[system].values()]


sentence = st.lists(st.sampled_from(["a", "b", "cd", "efghijk"]), max_size=6).map(" ".join)


@given(st.lists(st.tuples(sentence, sentence), min_size=1, max_size=3))
def test_batch_formulas_agree_with_the_scorer(pairs):
    scorer = scorer_of(["a", *(reference for _, reference in pairs)])
    statistics = scorer.statistics(["a", *(hypothesis for hypothesis, _ in pairs)])
    found = [formula(np.sum(statistics[name][1:], axis=0, dtype=float)) for name, formula in FORMULAS.items()]
    assert found == pytest.approx(scores_of(scorer, [(statistics, i + 1) for i in range(len(pairs))]))


@pytest.mark.parametrize(("sentences", "runs_a", "runs_b"), [(6, 1, 1), (3, 2, 1), (2, 2, 2)])
def test_randomization_approaches_exact_enumeration(sentences, runs_a, runs_b):
    references = corpus(sentences)
    scorer = scorer_of(references)
    runs = [damaged(references, 0.4 if run < runs_a else 0.2, run) for run in range(runs_a + runs_b)]
    statistics = [scorer.statistics(run) for run in runs]
    differences = []
    for deal in product(permutations(statistics), repeat=sentences):  # the first is the true one
        scores = [
            scores_of(scorer, [(deal[i][run], i) for i in range(sentences)]) for run in range(len(runs))
        ]
        differences.append(abs(np.mean(scores[:runs_a], axis=0) - np.mean(scores[runs_a:], axis=0)))
    exact = np.mean(np.array(differences) >= differences[0] - 1e-9, axis=0)
    found = compare_systems(scorer, {"a": runs[:runs_a], "b": runs[runs_a:]}, trials=20000)
    assert column(found, "b", "p") == pytest.approx(exact, abs=0.012)
    assert 0 < exact.min() < 0.9


def test_bootstrap_approaches_exact_enumeration():
    references = corpus(4)
    scorer = scorer_of(references)
    runs = [damaged(references, rate, seed) for seed, rate in enumerate([0.4, 0.4, 0.3])]
    statistics = [scorer.statistics(run) for run in runs]
    samples = list(product(range(4), repeat=4))
    scores = np.array(
        [[scores_of(scorer, [(run, i) for i in drawn]) for drawn in samples] for run in statistics]
    )
    true = samples.index((0, 1, 2, 3))
    differences = scores[:2].mean(0) - scores[2]
    exact = np.mean(abs(differences - differences[true]) >= abs(differences[true]) - 1e-9, axis=0)

    found = compare_systems(scorer, {"a": runs[:2], "b": runs[2:]}, test="bootstrap", trials=20000)
    assert column(found, "b", "p") == pytest.approx(exact, abs=0.012)
    bleu = found.systems["a"]["bleu"]
    assert bleu.test_deviation == pytest.approx(fmean(map(pstdev, scores[:2, :, 0])), rel=0.03)
    assert (bleu.mean, bleu.run_deviation) == pytest.approx([f(scores[:2, true, 0]) for f in (fmean, stdev)])
    assert bleu.p is None and found.systems["b"]["bleu"].run_deviation is None


def test_one_run_against_sacrebleu(monkeypatch):
    monkeypatch.setenv("SACREBLEU_SEED", "1")
    references = corpus(60)
    a, b = damaged(references, 0.3, 1), damaged(references, 0.26, 2)
    scorer = scorer_of(references)

    def sacrebleu(test):
        metrics = {"bleu": BLEU(tokenize="none"), "chrf": CHRF(), "ter": TER()}
        results = PairedTest([("a", a), ("b", b)], metrics, [references], test_type=test, n_samples=3000)()[1]
        return [results[name][1] for name in ("BLEU", "chrF2", "TER")]

    found = compare_systems(scorer, {"a": [a], "b": [b]})
    *continuous, ter = [result.p_value for result in sacrebleu("ar")]
    assert column(found, "b", "p")[:2] == pytest.approx(continuous, abs=0.025)
    assert 0.02 < continuous[0] < 0.9
    assert ter <= found.systems["b"]["ter"].p  # whole numbers of edits tie, and sacrebleu counts no tie

    # The same seed draws the same samples, so sacrebleu's own rule for p can be applied to our scores.
    resampler = Resampler([[scorer.statistics(a)], [scorer.statistics(b)]], 3000, 1)
    for index, (metric, result) in enumerate(zip(["bleu", "chrf"], sacrebleu("bs"), strict=False)):
        first, second = (resampler.bootstrap(system)[0, :, index] for system in (0, 1))
        assert estimate_ci(second) == pytest.approx((result.mean, result.ci), abs=1e-3)
        gaps, observed = (
            abs(second - first),
            abs(found.systems["b"][metric].mean - found.systems["a"][metric].mean),
        )
        assert np.mean(gaps - gaps.mean() > observed) == pytest.approx(result.p_value, abs=1e-3)


@pytest.mark.parametrize("test", ["randomization", "bootstrap"])
def test_p_is_1_for_a_copy_and_depends_only_on_the_pair_and_the_seed(test):
    references = corpus(30)
    a, b = [damaged(references, 0.3, 1)], [damaged(references, 0.3, 2)]

    def compare(seed, **systems):
        return compare_systems(scorer_of(references), {"a": a, **systems}, test=test, trials=500, seed=seed)

    full = compare(1, copy=a, perfect=[references], b=b)
    assert column(full, "copy", "p") == [1] * 5
    assert full.systems["perfect"]["bleu"].p == 1 / 501
    assert compare(1, b=b).systems["b"] == full.systems["b"] != compare(-2, b=b).systems["b"]


def test_names_are_escaped_for_each_format():
    names = ["a|b*_<i>", "50% & $x^2$ \\ {--}", "中文\n\x1b[2J"]
    references = corpus(3)
    comparison = compare_systems(scorer_of(references), dict.fromkeys(names, (references,)), trials=10)
    assert list(json.loads(format_comparison(comparison, "json"))["systems"]) == names

    rows = format_comparison(comparison, "markdown").splitlines()[:-2]
    assert [len(re.findall(r"(?<!\\)\|", row)) for row in rows] == [8] * 17
    assert r"| a\|b\*\_\<i\> |" in rows[2]

    latex = format_comparison(comparison, "latex")
    assert r"a\textbar{}b*\_\textless{}i\textgreater{} & 1" in latex
    assert r"50\% \& \$x\textasciicircum{}2\$ \textbackslash{} \{-{}-\} & 1" in latex

    heading, _, second, third, *_ = format_comparison(comparison).splitlines()
    assert r"中文\n\x1b[2J" in third and cell_len(heading) == cell_len(second) == cell_len(third)


def test_the_command_groups_runs_by_name(cli, tmp_path):
    references = corpus(10)
    for seed, name in enumerate(["1", "2", "x=3", "ref"]):
        (tmp_path / name).write_text("\n".join(damaged(references, 0.3 * (name != "ref"), seed)))
    arguments = ["compare", "dl=6=1", "x=3", "dl=6=2", "new=x=3", "--reference", "ref", "--trials", 100]
    systems = json.loads(cli(*arguments, "--json", cwd=tmp_path))["systems"]
    assert list(systems) == ["dl=6", "x=3", "new"]
    assert systems["dl=6"]["ter"]["runs"] == [
        tartib.score(tmp_path / run, tmp_path / "ref").ter for run in "12"
    ]
    assert "no format 'html'" in cli(*arguments, "--format", "html", cwd=tmp_path, fails=True)


def test_bad_arguments(tmp_path):
    (two := tmp_path / "two").write_text("a b\nc d\n")
    (one := tmp_path / "one").write_text("a b\n")
    for systems, options, problem in [
        ({"a": two, "b": [two, one]}, {}, "one:2: has 1 lines"),
        ({"a": tmp_path / "absent"}, {}, "absent: no such file"),
        ({}, {}, "nothing to compare"),
        ({"a": two, "b": []}, {}, "at least one run"),
        ({"a": two}, {"test": "t"}, "no test 't'"),
        ({"a": two}, {"trials": 0}, "--trials"),
    ]:
        with pytest.raises(TartibError, match=problem):
            tartib.compare(systems, two, **options)
