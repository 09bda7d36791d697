"""Scores in other languages and of mismatched files, against sacrebleu. The sentences are model-written."""

import json
import tracemalloc
import unicodedata

import nltk
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sacrebleu.metrics import BLEU, CHRF, TER

import tartib
from moses_ext.errors import TartibError
from moses_ext.metrics import Scorer, scorer, tokenizers

CHINESE = ["我今天想去图书馆读书。"], ["我今天想去图书馆看书。"]
JAPANESE = ["私は今日図書館で本を読みたい。"], ["私は今日図書館で雑誌を読みたい。"]


def numbers(scores):
    return [scores.bleu, scores.chrf, scores.ter, scores.meteor, scores.length]


def write(folder, **texts):
    for name, lines in texts.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines))
    return [folder / name for name in texts]


@pytest.mark.parametrize(("language", "texts"), [("zh", CHINESE), ("ja", JAPANESE)])
def test_a_nearly_right_line_scores_as_in_sacrebleu(cli, tmp_path, caplog, language, texts):
    if language == "ja":
        pytest.importorskip("ipadic")
    hypothesis, reference = write(tmp_path, hypothesis=texts[0], reference=texts[1])
    metrics = BLEU(trg_lang=language), CHRF(), TER(normalized=True, asian_support=True)
    expected = [metric.corpus_score(texts[0], [texts[1]]).score for metric in metrics]
    assert expected[0] > 60 and expected[2] < 20
    scores = tartib.score(*texts)
    assert numbers(scores)[:3] == pytest.approx(expected) and scores.meteor > 80
    assert tartib.score(*texts, target_lang=f"{language.upper()}-x") == scores
    compared = json.loads(
        cli("compare", f"a={hypothesis}", "--reference", reference, "--json", "--trials", 9)
    )
    assert [compared["systems"]["a"][name]["mean"] for name in ("bleu", "chrf", "ter")] == pytest.approx(
        expected
    )
    assert not caplog.text


@pytest.mark.parametrize(
    ("line", "language"),
    [
        ("用 open() 和 os.path 打开文件", "zh"),
        ("東京都知事選挙の結果", "ja"),
        ("나는 책을 읽는다", "ko"),
        ("The temple is called Kinkaku-ji (金閣寺).", None),
        ("یہ کتاب ہے", None),
    ],
)
def test_the_language_is_told_from_the_script(line, language):
    assert tokenizers.tell_language([line]) == language


def test_a_given_language_or_tokeniser_wins():
    assert "tok:13a" in tartib.score(*CHINESE, target_lang="en").signatures["bleu"]
    assert "tok:none" in tartib.score(*CHINESE, tokenized=True).signatures["bleu"]
    assert "tok:char" in tartib.score(*CHINESE, target_lang="zho", tokenize="char").signatures["bleu"]


def test_japanese_without_mecab(monkeypatch, caplog):
    monkeypatch.setattr(tokenizers, "find_spec", lambda name: None)
    expected = BLEU(tokenize="char").corpus_score(JAPANESE[0], [JAPANESE[1]]).score
    assert tartib.score(*JAPANESE).bleu == pytest.approx(expected)
    assert "pip install 'sacrebleu[ja]'" in caplog.text
    with pytest.raises(TartibError, match="ja-mecab is not installed"):
        tartib.score(*JAPANESE, tokenize="ja-mecab")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tokenize": "spm"}, "give --tokenize one of 13a, zh"),
        ({"chrf_word_order": -1}, "a number from 0 to 6"),
        ({"target_lang": "中"}, "not a language code"),
    ],
)
def test_bad_options_are_refused_before_reading(options, message):
    with pytest.raises(TartibError, match=message):
        tartib.score("absent", "absent", **options)


SENTENCES = st.lists(st.sampled_from([*"我书。，", " a", " B's", " 1.5", "-", " &amp;"]), max_size=8)
SENTENCES = SENTENCES.map(lambda parts: "".join(parts) + " 我 们 的 书")


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(SENTENCES, SENTENCES, SENTENCES), min_size=1, max_size=5),
    st.sampled_from(["zh", "13a", "intl", "char"]),
    st.integers(0, 2),
)
def test_streamed_scores_and_signatures_are_those_of_sacrebleu(rows, tokenize, order):
    hypotheses, *streams = map(list, zip(*rows, strict=True))
    options = {"tokenize": tokenize, "chrf_word_order": order, "target_lang": "zh"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scorer, "_BATCH_SENTENCES", 2)
        scores = tartib.score(hypotheses, streams, **options)
    assert numbers(scores) == pytest.approx(
        numbers(Scorer([r[1:] for r in rows], **options).score(hypotheses))
    )
    for name, metric in [
        ("bleu", BLEU(tokenize=tokenize, effective_order=True)),
        ("chrf", CHRF(word_order=order)),
        ("ter", TER(normalized=True, asian_support=True)),
    ]:
        assert getattr(scores, name) == pytest.approx(metric.corpus_score(hypotheses, streams).score)
        assert scores.signatures[name] == metric.get_signature().format()


def test_the_number_of_references_is_counted_over_all_batches(monkeypatch):
    monkeypatch.setattr(scorer, "_BATCH_SENTENCES", 1)
    assert "nrefs:var" in tartib.score(["a", "b"], [["a", "b"], ["", "c"]]).signatures["bleu"]


def test_chrf_plus_plus_is_named(cli, tmp_path):
    hypothesis, reference = write(tmp_path, hypothesis=["a cat sat"], reference=["the cat sat"])
    expected = f"{CHRF(word_order=2).corpus_score(['a cat sat'], [['the cat sat']]).score:.2f}"
    for command in ("score", "compare"):
        table = cli(command, hypothesis, "--reference", reference, "--chrf-word-order", 2)
        assert any(line.startswith("chrF++") and expected in line for line in table.splitlines())


@pytest.mark.parametrize(
    "text", ["Él comió más café ayer", "ガラスが ぜんぶ われた", "나는 오늘 책을 읽는다"]
)
def test_a_decomposed_file_scores_as_a_composed_one(tmp_path, caplog, text):
    decomposed = unicodedata.normalize("NFD", text)
    whole, parted = write(tmp_path, whole=["a", text], parted=["a", decomposed])
    assert tartib.score(parted, parted).chrf == 100 and "NFC" not in caplog.text
    assert tartib.score(whole, parted) == tartib.score(parted, whole) == tartib.score(whole, whole)
    assert tartib.compare({"a": whole}, parted, trials=2).systems["a"]["chrf"].mean == 100
    assert "parted:2: another Unicode form" in caplog.text


@pytest.mark.parametrize(
    ("hypothesis", "reference", "options", "warning"),
    [
        ("He left, I think.", "He left , I think .", {}, "references looks tokenised, but hypothesis"),
        ("He didn't leave.", "He didn &apos;t leave", {}, "references looks tokenised"),
        ("He left .", "He left.", {"tokenized": True}, "hypothesis looks tokenised, but references"),
        ("He left.", "he left.", {}, "references has no capitals"),
        ("ฉันอยากไปห้องสมุด", "ฉันอยากไปโรงเรียน", {}, "give --tokenize char"),
        (*CHINESE[0], *CHINESE[1], {"tokenized": True}, "give --tokenize char"),
        ("He left.", "he left.", {"lowercase": True}, ""),
        ("Il part ?", "Il part . . .", {}, ""),
    ],
)
def test_files_that_are_written_differently_get_a_warning(caplog, hypothesis, reference, options, warning):
    tartib.score([hypothesis], [reference], **options)
    assert warning in caplog.text and bool(warning) == bool(caplog.text)


def test_meteor_uses_an_installed_wordnet(cli, tmp_path, monkeypatch):
    """A WordNet of one synset, in nltk's own layout."""
    (folder := tmp_path / "corpora/wordnet").mkdir(parents=True)
    files = {
        name.format(kind): []
        for name in ("index.{}", "data.{}", "{}.exc")
        for kind in ("adj", "adv", "noun", "verb")
    }
    files |= {
        "lexnames": ["00 noun.artifact 1"],
        "index.sense": [],
        "index.noun": [f"{word} n 1 0 1 0 00000000" for word in ("auto", "car")],
        "data.noun": ["00000000 00 n 02 auto 0 car 0 000 | a vehicle"],
        "data.adj": ["  1 WordNet 3.0 Copyright"],
    }
    write(folder, **files)
    hypothesis, reference = write(tmp_path, hypothesis=["the auto stopped"], reference=["the car stopped"])
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    reader = nltk.corpus.LazyCorpusLoader("wordnet", nltk.corpus.WordNetCorpusReader, None)
    monkeypatch.setattr(nltk.corpus, "wordnet", reader)

    with pytest.warns(UserWarning, match="multilingual"):
        scores = tartib.score(hypothesis, reference)
    assert (
        scores.meteor == pytest.approx(100 * (1 - 0.5 / 3**3))
        and "wordnet:3.0" in scores.signatures["meteor"]
    )
    for options in ({"wordnet": False}, {"target_lang": "de"}):
        scores = tartib.score(hypothesis, reference, **options)
        assert scores.meteor == pytest.approx(100 / 3) and "wordnet:no" in scores.signatures["meteor"]


def test_memory_does_not_grow_with_the_text(tmp_path, monkeypatch):
    monkeypatch.setattr(scorer, "_BATCH_SENTENCES", 10)

    def peak(count):
        (file,) = write(tmp_path, text=[f"{n % 30} a{'b' * 60} {n // 30}" for n in range(count)])
        tracemalloc.start()
        tartib.score(file, file, wordnet=False)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    tartib.score(["a"], ["a"])  # imports
    assert peak(600) < peak(100) + 500 * 200
