"""Words that look like syntax, between Tartib and other tools. The samples are model-written."""

import gzip
import io
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from moses_ext.decoder.config import read_config
from moses_ext.lm import LanguageModel
from moses_ext.lm.spelling import AsTyped
from moses_ext.text import TextFile
from oracles.backoff import arpa_text

kenlm = pytest.importorskip("kenlm", reason="kenlm does not compile for Python 3.13")

WORDS = ["<num>", "[laughter]", "a|b", "x<y", "<3", "cats"]
SOURCE = ["<zahl> katzen", "[lachen] katzen", "c|d <zahl>", "katzen <s>", "katzen"]
TARGET = ["<num> cats", "[laughter] cats", "a|b <num>", "cats <s>", "cats"]
USERS = arpa_text(
    {("<unk>",): (-9.0, 0), ("<s>",): (-99.0, -0.5), ("</s>",): (-1.0, 0)}
    | {(word,): (-1 - number / 8, -0.25) for number, word in enumerate(WORDS)}
    | {("<s>", "<num>"): (-0.125, 0), ("[laughter]", "cats"): (-0.375, 0), ("a|b", "<num>"): (-0.5, 0)}
)


@pytest.fixture(scope="module")
def users_lm(tmp_path_factory):
    (path := tmp_path_factory.mktemp("lm") / "user.arpa").write_text(USERS)
    return path


@pytest.fixture(scope="module")
def model(users_lm):
    """With the user's language model, one of its own, and every feature that names words."""
    folder, links = users_lm.parent / "model", ["0-0 1-1"] * 4 + ["0-0"]
    (text := users_lm.with_name("text")).write_text("cats <num> x<y\n")
    corpus = {"source": SOURCE, "target": TARGET, "alignment": links, "tokenized": True}
    reordering = "wbe-msd-bidirectional-fe,sparse,osm"
    tartib.train(**corpus, lm=users_lm, lm_text=text, reordering=reordering, threads=1, out=folder)
    return folder


@given(st.lists(st.sampled_from([*WORDS, "[other]"]), max_size=5).map(" ".join))
def test_a_users_model_scores_as_in_kenlm(users_lm, sentence):
    assert LanguageModel(users_lm).score(sentence) == pytest.approx(
        kenlm.Model(str(users_lm)).score(sentence)
    )


def test_the_decoder_finds_the_words_of_a_users_model(model, users_lm):
    (name,) = (f.name for f in read_config(model / "moses.ini").features if "lm.1" in str(f.files()))
    for found, expected in zip(tartib.translate(model, SOURCE[:3], threads=1), TARGET, strict=False):
        assert found.text == expected
        assert found.features[name][0] == pytest.approx(2.302585 * kenlm.Model(str(users_lm)).score(expected))


@pytest.mark.parametrize("is_mixed", [False, True])
def test_an_estimated_model_has_its_words_as_typed(tmp_path, is_mixed):
    (text := tmp_path / "text").write_text("".join(f"{line}\n" for line in TARGET))
    texts = {"texts": [text, text], "dev": text} if is_mixed else {"texts": text}
    tartib.lm(**texts, out=(path := tmp_path / "lm.arpa"), order=2, tokenized=True, threads=1)
    assert set(re.findall(r"\S*&#x\S*", path.read_text())) == {"&#x3c;s>"}
    for line in TARGET[:3]:
        assert not any(is_unknown for _, _, is_unknown in kenlm.Model(str(path)).full_scores(line))
        assert LanguageModel(path).score(line) == pytest.approx(kenlm.Model(str(path)).score(line))


@given(st.integers(1, 30))
def test_it_does_not_matter_where_the_stream_is_cut(size):
    data, stream = "-1\t&#x3c;ü> a&#x7c;b\t-2\n-1\t&#x26;#x3c;\n".encode(), AsTyped(out := io.BytesIO())
    stream.writelines(data[start : start + size] for start in range(0, len(data), size))
    assert out.getvalue().decode() == "-1\t<ü> a|b\t-2\n-1\t&#x26;#x3c;\n"


def for_moses(line):
    escapes = {"[lachen]": "&#91;lachen&#93;", "[laughter]": "&#91;laughter&#93;", "<s>": "&lt;s&gt;"}
    return " ".join(escapes.get(word, word).replace("|", "&#124;") for word in line.split())


@pytest.mark.parametrize("decoder", ["moses", "moses2"])
def test_no_escape_of_ours_reaches_an_export(model, tmp_path, decoder, caplog):
    ini = tartib.export(model, out=tmp_path / "stock", decoder=decoder)
    config = read_config(ini)
    assert not any("&#x" in line for path in [ini, *config.paths()] for line in TextFile(path).lines())
    table = gzip.decompress(Path(config.tables[0].path).read_bytes()).decode().splitlines()
    assert table == sorted(table)
    assert {("<zahl>", "<num>"), ("&#91;lachen&#93;", "&#91;laughter&#93;"), ("c&#124;d", "a&#124;b")} <= {
        tuple(line.split(" ||| ")[:2]) for line in table
    }
    assert "Moses would read words such as" in caplog.text


def test_an_export_scores_as_its_model(model, tmp_path):
    ini = tartib.export(model, out=tmp_path / "stock", decoder="moses")
    exported = tartib.translate(ini, list(map(for_moses, SOURCE)), threads=1)
    for found, expected in zip(exported, tartib.translate(model, SOURCE, threads=1), strict=True):
        assert (found.text, found.score) == (for_moses(expected.text), pytest.approx(expected.score))
