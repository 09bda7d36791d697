import math
import random
from itertools import product

import pytest

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.lm import LanguageModel
from moses_ext.mixture.interpolation import interpolate_lms
from moses_ext.text import Corpus, TextFile
from oracles.backoff import arpa_text

kenlm = pytest.importorskip("kenlm", reason="kenlm does not compile for Python 3.13")


def read_arpa(path):
    rows = (line.split("\t") for line in path.read_text().splitlines() if "\t" in line)
    return {tuple(words.split()): (float(p), float(*backoff)) for p, words, *backoff in rows}


def probability(model, ngram):
    """0 for a word outside the model's vocabulary."""
    if ngram in model:
        return 10 ** model[ngram][0]
    return 10 ** model.get(ngram[:-1], (0, 0))[1] * probability(model, ngram[1:]) if len(ngram) > 1 else 0


def write_text(path, vocabularies, lines, seed):
    rng = random.Random(seed)
    sentences = (rng.choices(rng.choice(vocabularies), k=rng.randint(1, 6)) for _ in range(lines))
    path.write_text("".join(" ".join(words) + "\n" for words in sentences))
    return TextFile(path)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Three models of different orders and vocabularies, the dev text, and their mixture."""
    folder = tmp_path_factory.mktemp("mixture")
    paths = []
    for seed, (vocabulary, order) in enumerate([("aabcd", 3), ("cdeef", 2), ("agh", 3)]):
        paths.append(folder / f"{seed}.arpa")
        corpus = Corpus(write_text(folder / "text", [vocabulary], 30, seed), str(folder))
        estimate_lm(corpus, paths[-1], order=order, prune=None if seed else "0,0,1")
    dev = write_text(folder / "dev", ["aabcd", "aabcd", "cdeefz", "agh"], 40, 9)
    summary = interpolate_lms(list(map(TextFile, paths)), [dev], folder / "mixed.arpa")
    return list(map(read_arpa, paths)), list(dev.lines()), summary, folder / "mixed.arpa"


def test_every_ngram_has_its_mixed_probability(mixed):
    models, _, summary, path = mixed
    mixture = read_arpa(path)
    assert set(mixture) == set().union(*models)
    assert sum(summary.ngrams) == len(mixture)
    for ngram in mixture:
        expected = sum(w * probability(m, ngram) for w, m in zip(summary.weights, models, strict=True))
        assert probability(mixture, ngram) == pytest.approx(expected, rel=1e-5)


def test_every_context_sums_to_one(mixed):
    mixture = read_arpa(mixed[-1])
    words = [ngram[0] for ngram in mixture if len(ngram) == 1]
    for context in [(), *product(words, repeat=2)]:
        total = sum(probability(mixture, (*context, word)) for word in words if word != "<s>")
        assert total == pytest.approx(1, abs=1e-4)


def test_no_weights_on_a_grid_fit_better(mixed):
    models, dev, summary, _ = mixed
    padded = [("<s>", *line.split(), "</s>") for line in dev]
    events = [
        words[:end][-3:] for words in padded for end in range(2, len(words) + 1) if words[end - 1] != "z"
    ]
    table = [[probability(model, event) for model in models] for event in events]

    def perplexity(weights):
        logs = [math.log(sum(w * p for w, p in zip(weights, row, strict=True))) for row in table]
        return math.exp(-sum(logs) / len(logs))

    assert summary.perplexity == pytest.approx(perplexity(summary.weights), rel=1e-5)
    grid = [(a / 25, b / 25, 1 - (a + b) / 25) for a in range(1, 24) for b in range(1, 25 - a)]
    assert perplexity(summary.weights) <= min(map(perplexity, grid))


def test_kenlm_reads_it_and_agrees(mixed):
    _, dev, _, path = mixed
    theirs, ours = kenlm.Model(str(path)), LanguageModel(path)
    assert [ours.score(line) for line in dev] == pytest.approx([theirs.score(line) for line in dev], abs=1e-4)


def test_a_model_mixed_with_itself_is_unchanged(mixed, tmp_path):
    folder = mixed[-1].parent
    interpolate_lms([TextFile(folder / "0.arpa")] * 2, [TextFile(folder / "dev")], tmp_path / "same")
    for ngram, weights in read_arpa(tmp_path / "same").items():
        assert weights == pytest.approx(mixed[0][0][ngram], abs=1e-4)


def test_a_model_that_lacks_a_suffix_is_refused(mixed, tmp_path):
    ngrams = dict.fromkeys(
        [("<unk>",), ("<s>",), ("</s>",), ("a",), ("<s>", "a"), ("<s>", "a", "a")], (-1.0, 0)
    )
    (tmp_path / "lm").write_text(arpa_text(ngrams))
    with pytest.raises(TartibError, match="lacks the suffix"):
        interpolate_lms([TextFile(tmp_path / "lm")], [TextFile(mixed[-1].parent / "dev")], tmp_path / "out")


def test_bad_input_is_named_and_writes_nothing(mixed, tmp_path):
    path = mixed[-1]
    (tmp_path / "empty").write_text("\n")
    (tmp_path / "cut").write_text(path.read_text().removesuffix("\\end\\\n"))
    with pytest.raises(TartibError, match="empty: holds no words"):
        interpolate_lms([TextFile(path)], [TextFile(tmp_path / "empty")], tmp_path / "out")
    with pytest.raises(TartibError, match=r"cut:\d+: the file ends"):
        interpolate_lms([TextFile(tmp_path / "cut")], [TextFile(path.parent / "dev")], tmp_path / "out")
    assert not (tmp_path / "out").exists()
