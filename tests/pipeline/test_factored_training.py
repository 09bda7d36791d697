import gzip

import pytest

import tartib
from moses_ext.errors import TartibError

THREE_STEPS = {
    "translation_factors": "0-0+1-1",
    "generation_factors": "0-1",
    "decoding_steps": "t0,g0,t1",
    "lm_factors": "0,1",
}


def with_factors(line):
    """Each word gets its first letter, and its length."""
    return " ".join(f"{word}|{word[0]}|{len(word)}" for word in line.split())


@pytest.fixture(scope="module")
def corpus(demo_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("factored")
    for name in ("train.ur", "train.en", "test.ur"):
        lines = (demo_corpus / name).read_text().splitlines()
        (folder / name).write_text("".join(with_factors(line) + "\n" for line in lines))
    files = {"source": folder / "train.ur", "target": folder / "train.en"}
    return files | {"alignment": demo_corpus / "train.align", "tokenized": True}


def lines_of(path):
    return gzip.decompress(path.read_bytes()).splitlines()


def bleu(model, corpus, demo_corpus):
    lines = corpus["source"].with_name("test.ur").read_text().splitlines()
    texts = [each.text for each in tartib.translate(model, lines)]
    return tartib.score(texts, [demo_corpus / "test.en"], tokenized=True).bleu


def test_a_model_of_three_steps_translates_and_tunes(corpus, demo_corpus, tmp_path):
    model = tartib.train(**corpus | {"alignment": None}, **THREE_STEPS, out=tmp_path / "model")
    assert "[mapping]\n0 T 0\n0 G 0\n0 T 1\n" in (model / "moses.ini").read_text()
    with pytest.raises(TartibError, match="one phrase table"):
        tartib.export(model, decoder="moses", out=tmp_path / "exported")
    before = bleu(model, corpus, demo_corpus)
    tartib.tune(model, corpus["source"].with_name("test.ur"), [demo_corpus / "test.en"], max_iterations=3)
    assert 30 < before <= bleu(model, corpus, demo_corpus)


def test_the_tables_are_those_of_the_factors_as_words(corpus, demo_corpus, tmp_path):
    """Tables of words are compared with Moses' elsewhere."""
    factored = tartib.train(**corpus, translation_factors="0-0,1", out=tmp_path / "factored")
    words = [line.split() for line in (demo_corpus / "train.en").read_text().splitlines()]
    plain = tartib.train(
        **corpus
        | {
            "source": demo_corpus / "train.ur",
            "target": [" ".join(f"{w}~{w[0]}" for w in line) for line in words],
        },
        reordering="none",
        out=tmp_path / "plain",
    )
    table = lines_of(factored / "phrase-table.0-0,1.gz")
    assert table == sorted(line.replace(b"~", b"|") for line in lines_of(plain / "phrase-table.gz"))
    assert b"the|t" in (factored / "lex.0-0,1.f2e").read_bytes()
    assert b"|t" not in b"".join(lines_of(factored / "reordering-table.0-0.wbe-msd-bidirectional-fe.gz"))


def test_a_generation_table_is_that_of_moses(stock, corpus, tmp_path):
    options = {"translation_factors": "0-1,2", "generation_factors": "1,2-0", "decoding_steps": "t0,g0"}
    model = tartib.train(**corpus, **options, out=tmp_path / "ours")
    (folder := tmp_path / "theirs").mkdir()
    for name, side in {"c.f": "source", "c.e": "target"}.items():
        (folder / name).write_bytes(corpus[side].read_bytes())
    arguments = "--corpus c --f f --e e --first-step 8 --last-step 8 --model-dir . --root-dir ."
    factors = ["--translation-factors", "0-1,2", "--generation-factors", "1,2-0", "--decoding-steps", "t0,g0"]
    stock(
        "scripts/training/train-model.perl", *arguments.split(), *factors, cwd=folder, writes=["generation*"]
    )
    assert lines_of(model / "generation.1,2-0.gz") == sorted(lines_of(folder / "generation.1,2-0.gz"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tokenized": False}, "give --tokenized"),
        ({"translation_factors": "0"}, "'0' is not a pair of factor lists"),
        ({"translation_factors": "0-9+1-1"}, "--translation-factors: "),
        ({"translation_factors": "0-0+3-1"}, "the input has no factor 3"),
        ({"translation_factors": "0-0+1-1,3"}, r"train.en:1: 'the\|t\|3' lacks a factor"),
        ({"decoding_steps": "g0,t0"}, "are not decoding steps"),
        ({"decoding_steps": "t0,g0"}, "leave out the table t1"),
        ({"decoding_steps": "t0,g0,t1,g1"}, "have no table for g1"),
        ({"lm_factors": "2"}, "on the path t0,g0,t1, LM0 reads factor 2"),
        ({"reordering_factors": "0-0,1"}, "one factor a side"),
        ({"reordering": "ccg"}, "cannot have ccg"),
        ({"neural": True}, "cannot have --neural"),
    ],
)
def test_bad_options_are_refused(corpus, tmp_path, change, message):
    with pytest.raises(TartibError, match=message):
        tartib.train(**corpus | THREE_STEPS | change, out=tmp_path / "model")
    assert not (tmp_path / "model/moses.ini").exists()
