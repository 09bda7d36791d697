import gzip
import math
import random
import re
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.kneser_ney.estimation import estimate_lm
from moses_ext.lm import LanguageModel
from moses_ext.text import Corpus, TextFile, protect

kenlm = pytest.importorskip("kenlm", reason="kenlm does not compile for Python 3.13")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("a folder")


def corpus_of(folder, lines):
    (folder / "text").write_bytes("".join(line + "\n" for line in lines).encode())
    return Corpus(TextFile(folder / "text"), str(folder))


def zipf_lines(count, words, seed=0):
    choose = random.Random(seed)
    vocabulary, weights = [f"w{rank}" for rank in range(words)], [1 / (rank + 1) for rank in range(words)]
    tokens = iter(choose.choices(vocabulary, weights, k=10 * count))
    return [" ".join(next(tokens) for _ in range(choose.randrange(10))) for _ in range(count)]


def read_strict_arpa(path):
    """The log10 probabilities and back-off weights by n-gram, in the file's order."""
    header, *sections, end = b"".join(TextFile(path).blocks()).decode().split("\n\n")
    assert re.fullmatch(r"\\data\\(\nngram \d+=\d+)+", header) and end == "\\end\\\n"
    probabilities, backoffs = {}, {}
    for n, (size, section) in enumerate(zip(header.split("\n")[1:], sections, strict=True), 1):
        title, *lines = section.split("\n")
        assert (size, title) == (f"ngram {n}={len(lines)}", f"\\{n}-grams:")
        for line in lines:
            probability, words, *backoff = line.split("\t")
            ngram = tuple(words.split(" "))
            assert len(ngram) == n and ngram not in probabilities and len(backoff) == (n < len(sections))
            probabilities[ngram], backoffs[ngram] = float(probability), float(*backoff)
    return probabilities, backoffs


def oracle(lines, order):
    """The same two tables, straight from Chen and Goodman's definitions."""
    seen = Counter()
    for line in lines:
        words = ("<s>", *line.split(), "</s>")
        seen.update(words[i : i + n] for n in range(1, order + 1) for i in range(len(words) - n + 1))
    del seen["<s>",]
    preceded = Counter(ngram[1:] for ngram in seen)
    counts = {g: seen[g] if len(g) == order or g[0] == "<s>" else preceded[g] for g in seen} | {("<unk>",): 0}
    probabilities, backoffs = {(): 1 / sum(len(g) == 1 for g in counts)}, {}
    for n in range(1, order + 1):
        of = Counter(count for g, count in counts.items() if len(g) == n)
        discounts = [0, 0, 0]
        if of[1] and of[2] and of[3]:
            discounts = [
                k - Fraction((k + 1) * of[1] * of[k + 1], (of[1] + 2 * of[2]) * of[k]) for k in (1, 2, 3)
            ]
        discounts = [0, *map(float, discounts)] if min(discounts) > 0 else [0, 0.5, 1, 1.5]
        by_context = defaultdict(list)
        for g in counts:
            if len(g) == n:
                by_context[g[:-1]].append(g)
        for context, ngrams in by_context.items():
            total = sum(counts[g] for g in ngrams)
            backoffs[context] = sum(discounts[min(counts[g], 3)] for g in ngrams) / total
            for g in ngrams:
                kept = counts[g] - discounts[min(counts[g], 3)]
                probabilities[g] = kept / total + backoffs[context] * probabilities[g[1:]]
    probabilities["<s>",] = 1
    del probabilities[()]
    return [{g: math.log10(table.get(g, 1)) for g in probabilities} for table in (probabilities, backoffs)]


def assert_close(ours, theirs, tolerance=1e-6):
    for our_table, their_table in zip(ours, theirs, strict=True):
        assert our_table.keys() == their_table.keys()
        assert max(abs(our_table[g] - their_table[g]) for g in our_table) < tolerance


texts = st.lists(st.lists(st.sampled_from("abcd"), max_size=8).map(" ".join), min_size=1, max_size=30).filter(
    any
)


@given(texts, st.integers(1, 7))
def test_small_texts_agree_with_the_oracle(folder, lines, order):
    estimate_lm(corpus_of(folder, lines), folder / "lm", order=order)
    assert_close(read_strict_arpa(folder / "lm"), oracle(lines, order))


@pytest.mark.parametrize("order", [1, 2, 4])
def test_estimated_discounts_agree_with_the_oracle(folder, order, caplog):
    lines = zipf_lines(3000, 2000)
    summaries = estimate_lm(corpus_of(folder, lines), folder / "lm", order=order, memory="64K", threads=3)
    assert not any(summary.fallback for summary in summaries) and not caplog.text
    assert_close(read_strict_arpa(folder / "lm"), oracle(lines, order))


def test_a_vocabulary_of_three_byte_ids(folder):
    lines = [f"w{number} w{number + 1} w{number % 300}" for number in range(0, 66_000, 2)]
    estimate_lm(corpus_of(folder, lines), folder / "lm", order=2)
    assert_close(read_strict_arpa(folder / "lm"), oracle(lines, 2))


@given(texts, st.integers(2, 4))
def test_every_distribution_sums_to_one_in_kenlm(folder, lines, order):
    estimate_lm(corpus_of(folder, lines), folder / "lm", order=order)
    model = kenlm.Model(str(folder / "lm"))
    words = [*{word for line in lines for word in line.split()}, "unseen"]
    for context, start in product(product(words, repeat=order - 1), (True, False)):
        scores = [
            list(model.full_scores(" ".join([*context, word]), start, False)) for word in [*words, "</s>"]
        ]
        assert sum(10 ** score[-1][0] for score in scores) == pytest.approx(1, abs=1e-5)


def test_the_file_does_not_depend_on_memory_threads_or_how_the_text_is_divided(folder):
    lines = zipf_lines(4000, 500)
    estimate_lm(corpus_of(folder, lines), folder / "whole", threads=1)
    parts = [corpus_of(folder, part) for part in (lines[:900], [], lines[900:])]
    estimate_lm(parts, folder / "parts.gz", memory="16K", threads=4)
    assert gzip.decompress((folder / "parts.gz").read_bytes()) == (folder / "whole").read_bytes()


def test_words_that_look_like_syntax_are_ordinary(folder):
    line = "<s> </s> <unk> ||| \\end\\ a\u00a0b c\rd e\r -1"
    estimate_lm(corpus_of(folder, [line]), folder / "lm", order=2)
    model = kenlm.Model(str(folder / "lm"))
    assert [(length, unknown) for _, length, unknown in model.full_scores(protect(line))] == [(2, False)] * 10
    assert LanguageModel(folder / "lm").score(line) == pytest.approx(model.score(protect(line)))


def test_fallback_discounts_are_said_once(folder, caplog):
    summaries = estimate_lm(corpus_of(folder, ["a"]), folder / "lm", order=4)
    assert [(summary.ngrams, summary.fallback) for summary in summaries] == [(n, True) for n in (4, 2, 1, 0)]
    assert len(caplog.records) == 1 and "1-grams, 2-grams, 3-grams, 4-grams" in caplog.text
    assert LanguageModel(folder / "lm").score("a") == pytest.approx(
        kenlm.Model(str(folder / "lm")).score("a")
    )


def test_only_the_order_that_needs_it_falls_back(folder):
    summaries = estimate_lm(corpus_of(folder, zipf_lines(3000, 30)), folder / "lm", order=3)
    assert [summary.fallback for summary in summaries] == [True, False, False]


def test_bad_input_leaves_no_file(folder, tmp_path):
    text = corpus_of(folder, ["a b"])
    for corpora, options, problem in [
        (text, {"order": 0}, "order 0"),
        (text, {"order": 17}, "order 17"),
        (text, {"memory": "lots"}, "amount of memory"),
        (text, {"scratch": tmp_path / "absent"}, "absent: cannot make a scratch file"),
        ([], {}, "no text"),
        (corpus_of(folder, ["", " "]), {}, "text: holds no words"),
    ]:
        with pytest.raises(TartibError, match=problem):
            estimate_lm(corpora, tmp_path / "lm", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("order", [2, 4])
def test_the_demo_gives_the_entries_of_lmplz(stock, demo_corpus, tmp_path, order):
    lines = (demo_corpus / "train.en").read_text().splitlines()[:150]
    estimate_lm(corpus_of(tmp_path, lines), tmp_path / "ours", order=order)
    options = ["-o", order, "-S", "50M", "-T", ".", "--discount_fallback"]
    (tmp_path / "theirs").write_text(stock("bin/lmplz", *options, stdin="\n".join(lines) + "\n"))
    ours, theirs = read_strict_arpa(tmp_path / "ours"), read_strict_arpa(tmp_path / "theirs")
    assert list(ours[0]) == list(theirs[0])
    assert_close(ours, theirs)


@pytest.mark.parametrize("prune", ["0 1", "0 0 1 2"])
def test_pruning_gives_the_entries_of_lmplz(stock, demo_corpus, tmp_path, prune):
    lines = (demo_corpus / "train.en").read_text().splitlines()[:150]
    estimate_lm(corpus_of(tmp_path, lines), tmp_path / "ours", order=4, prune=prune)
    options = ["-o", 4, "-S", "50M", "-T", ".", "--discount_fallback", "--prune", *prune.split()]
    (tmp_path / "theirs").write_text(stock("bin/lmplz", *options, stdin="\n".join(lines) + "\n"))
    assert_close(read_strict_arpa(tmp_path / "ours"), read_strict_arpa(tmp_path / "theirs"))


def test_the_entries_of_lmplz_in_its_order(shared, folder):
    estimate_lm(Corpus(TextFile(shared / "reference/slice/train.en"), str(folder)), folder / "lm", order=3)
    ours, theirs = read_strict_arpa(folder / "lm"), read_strict_arpa(shared / "reference/slice/lm3.arpa.gz")
    assert list(ours[0]) == list(theirs[0])
    assert_close(ours, theirs)


@pytest.mark.parametrize(
    ("pair", "files", "test", "ngrams", "perplexities"),
    [
        ("zh-en", ["train"], "devtest.en", [6816, 47504, 94997, 118455], (39.886, 35.480)),
        (
            "ur-en",
            ["train", "wiki"],
            "devtest.en.0",
            [53859, 384385, 743040, 885445, 911244],
            (595.536, 371.363),
        ),
    ],
)
def test_the_counts_and_perplexities_of_lmplz(shared, tmp_path, pair, files, test, ngrams, perplexities):
    corpora = [Corpus(TextFile(shared / "data" / pair / f"{name}.en.gz"), str(tmp_path)) for name in files]
    assert [summary.ngrams for summary in estimate_lm(corpora, tmp_path / "lm", order=len(ngrams))] == ngrams
    model = kenlm.Model(str(tmp_path / "lm"))
    (tmp_path / "lm").unlink()
    scores = [s for line in TextFile(shared / "data" / pair / test).lines() for s in model.full_scores(line)]
    everything, known = [s[0] for s in scores], [s[0] for s in scores if not s[2]]
    assert [10 ** (-sum(part) / len(part)) for part in (everything, known)] == pytest.approx(
        perplexities, abs=1e-3
    )
