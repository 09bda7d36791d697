import random

import pytest

from moses_ext.errors import TartibError
from moses_ext.tuning import Candidate, Pool, tune_weights

every_optimizer = pytest.mark.parametrize("optimizer", ["mert", "mira", "pro"])

START = {"Clue": (-0.5, 1.0), "Words": (1.5,), "Unknown": (1.0,)}
FREE = {"Clue": [True, True], "Words": [True], "Unknown": [False]}


class Task:
    """Lists in which the first Clue counts wrong words, noisily, and the second is only noise."""

    def __init__(self, sentences=40, size=40):
        rng = random.Random(0)
        self.references, self.lists = [], []
        for _ in range(sentences):
            words = [f"w{rng.randrange(1000)}" for _ in range(20)]
            self.references.append([" ".join(words[:length]) for length in (10, 12, 20)])
            self.lists.append([self._candidate(words, rng) for _ in range(size)])

    @staticmethod
    def _candidate(words, rng):
        text = [word if rng.random() < 0.7 else "x" for word in words[: rng.randint(6, 12)]]
        text += ["x"] * rng.randrange(8)
        wrong = text.count("x")
        features = {"Clue": [rng.gauss(-wrong, 0.5), rng.gauss(0, 1)], "Words": [len(text)]}
        return Candidate(" ".join(text), features | {"Unknown": [-100 * (rng.random() < 0.1)]})

    def pool(self, tuneable=FREE, filled=True):
        pool = Pool(self.references, tuneable, penalties=["Unknown"])
        for number, candidates in enumerate(self.lists if filled else []):
            pool.add(number, candidates)
        return pool

    def decode(self, weights, size=4):
        def cost(candidate):
            terms = (zip(weights[name], values, strict=True) for name, values in candidate.features.items())
            return -sum(weight * value for pairs in terms for weight, value in pairs)

        return [sorted(candidates, key=cost)[:size] for candidates in self.lists]

    def score(self, weights):
        return self.pool(filled=False).score([best.text for best, *_ in self.decode(weights)])


@pytest.fixture(scope="module")
def task():
    return Task()


@every_optimizer
def test_weights_as_good_as_the_true_ones_are_found_and_the_norm_is_kept(task, optimizer):
    weights = task.pool().optimize(START, optimizer=optimizer)
    bleu, length = task.score(weights)
    true_bleu, _ = task.score({"Clue": (1, 0), "Words": (0.3,), "Unknown": (1,)})
    assert bleu == task.pool().bleu(weights) > true_bleu - 2 > task.score(START)[0] + 20
    assert 0.9 < length < 1.05
    assert weights["Unknown"] == (1,)
    assert sum(map(abs, weights["Clue"] + weights["Words"])) == pytest.approx(3, rel=1e-5)


@every_optimizer
def test_the_seed_decides_the_result_and_the_threads_do_not(task, optimizer):
    runs = [(7, 1), (7, 5), (8, 1)]
    one, five, other = (task.pool().optimize(START, optimizer=optimizer, seed=s, threads=t) for s, t in runs)
    assert one == five != other


@every_optimizer
def test_a_fixed_component_stays_and_sets_the_scale(task, optimizer):
    start = START | {"Clue": (0.123456789, 0.987654321)}
    pool = task.pool(FREE | {"Clue": [True, False]})
    weights = pool.optimize(start, optimizer=optimizer)
    assert weights["Clue"][1] == 0.987654321
    assert pool.bleu(weights) > pool.bleu(start) + 20
    assert sum(map(abs, weights["Clue"] + weights["Words"])) != pytest.approx(2.6111, abs=0.01)


@every_optimizer
def test_weights_that_start_at_zero(task, optimizer):
    pool = task.pool()
    weights = pool.optimize({"Clue": (0, 0), "Words": (0,), "Unknown": (1,)}, optimizer=optimizer)
    assert pool.bleu(weights) > pool.bleu(START) + 20


@every_optimizer
def test_sparse_features(optimizer):
    pool = Pool([["a b"]] * 30, {"F": [True], "Fixed": [False]})
    for number in range(30):
        good = {"F": [0], "Fixed": [0], "F_good": [1], "Fixed_good": [1]}
        pool.add(
            number,
            [Candidate("a x", {"F": [number % 3 - 1], "Fixed": [0], "F_bad": [1]}), Candidate("a b", good)],
        )
    start = {"F": (0.1,), "Fixed": (0,), "F_unseen": (0.25,)}
    weights = pool.optimize(start, optimizer=optimizer)
    assert "Fixed_good" not in weights and weights["F_unseen"][0] > 0
    if optimizer == "mert":
        assert weights.keys() == start.keys() and weights["F_unseen"] == (0.25,)
    else:
        assert weights["F_good"][0] > 0 > weights["F_bad"][0]
        assert pool.bleu(weights) == 100


def test_mert_keeps_weights_that_it_cannot_better():
    pool = Pool([["a b"]], {"F": [True, True]})
    pool.add(0, [Candidate("a x", {"F": [0, 1]}), Candidate("a b", {"F": [1, 0]})])
    assert pool.optimize({"F": (0.75, 0.25)}, optimizer="mert") == {"F": (0.75, 0.25)}


def test_nothing_to_tune(task):
    with pytest.raises(TartibError, match="no weight can be tuned"):
        task.pool({name: [False] * len(flags) for name, flags in FREE.items()}).optimize(START)


@every_optimizer
def test_the_loop_works_with_any_decoder_and_resumes_to_the_same_result(task, optimizer, tmp_path):
    def tune(calls_allowed, **options):
        calls = iter(range(calls_allowed))

        def decode(weights):
            first, *others = task.decode(weights)
            yield first
            if next(calls, None) is None:
                raise KeyboardInterrupt
            yield from others

        return tune_weights(decode, task.pool(filled=False), START, optimizer=optimizer, **options)

    whole = tune(15)
    assert 2 < len(whole.iterations) < 15
    assert [iteration.bleu for iteration in whole.iterations] == [
        task.score(i.weights)[0] for i in whole.iterations
    ]
    assert whole.best.bleu > whole.iterations[0].bleu + 20

    with pytest.raises(KeyboardInterrupt):
        tune(2, checkpoint=tmp_path)
    assert tune(len(whole.iterations) - 2, checkpoint=tmp_path) == whole

    (tmp_path / "nbest.2.gz").write_bytes((tmp_path / "nbest.2.gz").read_bytes()[:-20])
    with pytest.raises(TartibError, match=r"nbest\.2\.gz: missing or damaged; delete"):
        tune(15, checkpoint=tmp_path)
    assert tune(15, checkpoint=tmp_path, checkpoint_key="another model") == whole


@every_optimizer
def test_steps_shrink_until_they_stay_where_the_pool_is_right(task, optimizer):
    def distance(weights):
        return sum(
            abs(new - old) for name in START for new, old in zip(weights[name], START[name], strict=True)
        )

    def decode(weights):
        if distance(weights) < 1.5:
            return task.decode(weights, size=40)
        # The search fails far from the start, in a way that no weights on the pool would avoid.
        return [[Candidate("x", {"Clue": [0, 0], "Words": [distance(weights)], "Unknown": [-1e3]})]] * 40

    tuning = tune_weights(decode, task.pool(filled=False), START, optimizer=optimizer)
    first, second, third, *_ = tuning.iterations
    assert second.bleu == 0
    assert distance(third.weights) == pytest.approx(distance(second.weights) / 2, rel=0.2)
    assert tuning.best.bleu > first.bleu + 2  # whole steps never get past the first
