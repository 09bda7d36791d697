"""A corpus in one file. The samples are model-written."""

import gzip
from xml.sax.saxutils import escape

import pytest

import tartib
from moses_ext.errors import TartibError
from tartib.model.manifest import read_manifest
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs


def tmx(*units, head='<?xml version="1.0"?>'):
    variants = ("".join(f'<tuv xml:lang="{k}"><seg>{v}</seg></tuv>' for k, v in u.items()) for u in units)
    body = "".join(f"<tu>{text}</tu>\n" for text in variants)
    return f'{head}\n<tmx version="1.4"><header srclang="en"/><body>\n{body}</body></tmx>\n'


@pytest.mark.parametrize(
    "text",
    [
        'ja\tyes\n\nnein\t\n\tsay "no"\n',
        'ja\tyes\t\t\r\n \r\nnein\t\t\r\n\t"say ""no"""',
        'ja ||| yes\n\nnein |||\n||| say "no"\n',
        'source\ttarget\nja\tyes\n\nnein\t\n\tsay "no"\n',
        'id\ten-US\tde\n1\tyes\tja\n\n3\t\tnein\n4\tsay "no"\t\n',
        tmx({"EN-us": "yes", "de_DE": "ja"}, {}, {"de": "nein"}, {"en-GB": "say &quot;no&quot;"}),
    ],
    ids=["tsv", "spreadsheet", "bars", "header", "columns", "tmx"],
)
def test_every_format_gives_the_same_pairs(read, text):
    expected = [("ja", "yes"), ("", ""), ("nein", ""), ("", 'say "no"')]
    assert read(text, "de") == read(gzip.compress(text.encode("utf-16")), "de") == expected


def test_what_looks_like_syntax_is_text(read):
    assert read('<s> a ||| b\t"Go."\nc\u2028d\te\rf\n') == [("<s> a ||| b", '"Go."'), ("c\u2028d", "e\rf")]
    assert read("a\tb ||| c|||d\ne ||| |\n") == [("a\tb", "c|||d"), ("e", "|")]


def test_inline_codes_are_dropped_and_their_surroundings_kept(read):
    marked = (
        '\n a <bpt i="1">&lt;b></bpt>b<ept i="1">&lt;/b></ept>c <hi>d <ph>{1<sub>note</sub>}</ph>e</hi>'
        "<ph>&lt;br/></ph><![CDATA[<f>]]>&#10;&amp;"
    )
    assert read(tmx({"de": "x", "en": marked})) == [("x", "a bc d e <f> &")]


def test_a_variant_can_be_chosen(read):
    memory = tmx({"en-US": "color", "en-GB": "colour", "fr": "couleur"})
    assert read(memory, "fr", "en-GB") == [("couleur", "colour")]
    assert read(memory, "en-US", "en") == [("color", "colour")]


def test_the_declared_encoding_holds_unless_the_file_was_converted(read):
    head = '<?xml version="1.0" encoding="GB2312"?><!DOCTYPE tmx SYSTEM "tmx14.dtd">'
    memory = tmx({"zh-CN": "你好", "en": "hello"}, head=head)
    assert read(memory.encode("gb2312")) == read(memory) == [("你好", "hello")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\n", ":1: no tab or "),
        ("a\tb\nc\n", ":2: no tab between"),
        ("a\tb\nc\td\te\n", ":2: 3 columns, not 2; .* name the columns"),
        ("a ||| b\nc ||| d ||| e\n", ":2: 2 times .* cannot be told apart"),
        ("a\tb ||| c\n", ":1: either a tab or "),
        (tmx({"de": "a", "en": "b"}, {"fr": "c"}), ":4: has the languages de, en, fr; .* --source-lang"),
        (tmx({"de": "a", "en-US": "b", "en-GB": "c"}), ":3: the unit has en-us and en-gb; .* --target-lang"),
        (tmx({"de": "a"}), ": no unit has both 'de' and 'en'"),
        (tmx(), ": XML with no translation units"),
        (tmx({"de": "a & b"}), ":3: not well-formed XML"),
        (tmx({"de": "a", "en": "b"})[:-8], ":4: the XML is cut short"),
        (tmx({"de": "&a;"}, head='<!DOCTYPE tmx [<!ENTITY a "b">]>'), ":1: the entity 'a'"),
        (tmx({"de": "&nbsp;"}, head='<!DOCTYPE tmx SYSTEM "tmx14.dtd">'), ":3: the entity 'nbsp'"),
    ],
    ids=range(13),
)
def test_what_is_ambiguous_or_broken_is_refused(read, text, message):
    with pytest.raises(TartibError, match=f"corpus{message}"):
        read(text)


@pytest.mark.parametrize("files", [{}, {"source": "a"}, {"target": "a", "parallel": "b"}])
@pytest.mark.parametrize("command", ["train", "synth_train", "align"])
def test_the_corpus_is_two_files_or_one(tmp_path, command, files):
    with pytest.raises(TartibError, match="give either --source and --target"):
        getattr(tartib, command)(**files, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def pairs(demo_corpus, tmp_path):
    sides = [(demo_corpus / f"train.{side}").read_text().splitlines()[:40] for side in ("ur", "en")]
    for name, lines in zip(("source", "target"), sides, strict=True):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines))
    return list(zip(*sides, strict=True))


def test_aligning_a_pipe_gives_what_two_files_give(cli, pairs, tmp_path):
    options = "align", "--tokenized", "--threads", 1
    piped = cli(*options, "--parallel", "-", stdin="".join(f"{a} ||| {b}\n" for a, b in pairs))
    assert piped == cli(*options, "--source", "source", "--target", "target", cwd=tmp_path)
    assert piped.count("\n") == len(pairs)


@pytest.mark.parametrize(
    "command",
    [
        ("train", "--reordering", "none"),
        ("synth", "train", "--source-lang", "en-GB", "--epochs", 1, "--folds", 1),
    ],
    ids=["train", "synth"],
)
def test_a_model_from_tmx_has_the_inputs_of_two_files(cli, pairs, tmp_path, command):
    source = "en-GB" if "synth" in command else "ur-PK"
    (tmp_path / "memory").write_text(tmx(*({"en": escape(b), source: escape(a)} for a, b in pairs)))
    cli(*command, "--parallel", "memory", "--tokenized", "--threads", 1, "--out", "model", cwd=tmp_path)
    two_files = Inputs("utf-8", tmp_path)
    Bitext(tmp_path / "source", tmp_path / "target").add_to(two_files)
    manifest = read_manifest(tmp_path / "model")
    assert (manifest.inputs, manifest.settings["source_lang"]) == (two_files.hashes(), source[:2])
