import gzip
import json
import logging
import shutil
import subprocess
import sys

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.lm import LanguageModel
from moses_ext.text import TextFile, unescape
from moses_ext.text.detokenizing import detokenize
from tartib.model.processing import load_processing

LEXICAL = "wbe-msd-bidirectional-fe"


def raw_lines(path):
    """The demo's text as it would have been typed."""
    lines = [detokenize(unescape(line).split(), path.suffix[1:]) for line in TextFile(path).lines()]
    return [line.capitalize().replace(" i ", " I ") for line in lines]


def write(path, lines):
    path.write_text("".join(line + "\n" for line in lines))
    return path


def unzipped(path):
    return gzip.decompress(path.read_bytes()).decode()


def steps_made(caplog, **options):
    caplog.clear()
    with caplog.at_level(logging.INFO, "tartib"):
        tartib.train(**options)
    return [text.removeprefix("Making the ") for text in caplog.messages if text.startswith("Making")]


@pytest.fixture(scope="module")
def raw(demo_corpus, tmp_path_factory):
    """The options that a model was trained with."""
    folder = tmp_path_factory.mktemp("raw")
    options = {"out": folder / "model", "lm_order": 3, "distortion_limit": 15, "reordering": f"{LEXICAL},ccg"}
    for role, name in {"source": "train.ur", "target": "train.en"}.items():
        options[role] = write(folder / name, raw_lines(demo_corpus / name))
    tartib.train(**options)
    return options


@pytest.fixture
def second(raw, tmp_path):
    """Options for another model, which may take steps from the first."""
    return raw | {"out": tmp_path / "model", "reuse": raw["out"], "reordering": LEXICAL}


def test_raw_text_in_readable_text_out(cli, raw, demo_corpus, tmp_path):
    sources, references = (raw_lines(demo_corpus / name) for name in ("test.ur", "test.en"))
    moved = shutil.copytree(raw["out"], tmp_path / "moved model")
    output = cli("translate", moved, stdin="\n".join(sources)).splitlines()
    assert output == [t.text for t in tartib.translate(raw["out"], sources)]
    assert sum(ours == theirs for ours, theirs in zip(output, references, strict=True)) >= 8
    assert all(line[0].isupper() and " ." not in line for line in output)
    best = cli("translate", moved, "--nbest", 1, stdin=sources[0]).split("|||")[1].strip()
    assert best == load_processing(moved).target(output[0]) != output[0]


def test_letter_variants_and_marks_change_nothing(raw, demo_corpus):
    line = raw_lines(demo_corpus / "test.ur")[0]
    variant = "\u200f" + line.replace("ی", "ي").replace("ک", "كِ").replace(" ", "\u00a0\t")
    plain, other = tartib.translate(raw["out"], [line, variant])
    assert (other.text, other.score) == (plain.text, plain.score)


def test_odd_words_and_lines_come_back_as_typed(cli, raw):
    lines = ["| ||| [x] [] ((( < <s> &amp; NULL UNK iPod", "", "COVID-19 <unk> &#x7c; </s>"]
    assert cli("translate", raw["out"], stdin="\n".join([*lines, "\u200e"])).splitlines() == [*lines, ""]


def test_a_line_that_is_too_long_keeps_the_rest_in_step(raw):
    found = tartib.translate(raw["out"], ["ژ ژ ژ", "Dd EE"], max_sentence_length=2)
    assert [next(found).text, next(found).text] == ["", "Dd EE"]
    with pytest.raises(TartibError, match="input:1: 3 words"):
        next(found)


def test_the_language_is_guessed_and_remembered(raw, demo_model):
    settings = json.loads((raw["out"] / "manifest.json").read_text())["settings"]
    assert (settings["source_lang"], settings["tokenized"]) == ("ur", False)
    assert load_processing(raw["out"] / "moses.ini").source("كتاب۔") == "کتاب ۔"
    assert load_processing(demo_model).source("كتاب۔") == "كتاب۔"


def test_only_what_changed_is_done_again(caplog, second, tmp_path):
    tables = "phrase and reordering tables"
    assert steps_made(caplog, **second) == [tables]
    assert steps_made(caplog, **second) == []
    assert steps_made(caplog, **second, heuristic="union") == ["symmetrised alignment", tables]
    shouted = write(tmp_path / "shouted", second["target"].read_text().upper().splitlines())
    changed = steps_made(caplog, **second | {"target": shouted}, heuristic="union")
    assert changed == ["tokenised target", "recaser"]


def test_cleaning_counts_what_it_drops_and_keeps_line_numbers(caplog, second, tmp_path):
    pairs = [("\u200b", "Nothing."), ("کتاب " * 101, "book " * 101), ("کتاب", "a " * 10), ("ک" * 1001, "k")]
    for side, role in enumerate(("source", "target")):
        lines = [pair[side] for pair in pairs] + second[role].read_text().splitlines()[:50]
        second[role] = write(tmp_path / role, lines)
    steps_made(caplog, **second)
    assert "50 of 54 pairs kept; dropped 1 with an empty side, 1 with more than 100 words, " in caplog.text
    assert "Skipping" not in caplog.text
    assert [line[0] for line in (second["out"] / "dropped.tsv").read_text().splitlines()] == list("1234")
    links = unzipped(second["out"] / "alignment.gz").splitlines()
    assert [bool(line) for line in links] == [False] * 4 + [True] * 50


def test_the_steps_alone_give_what_training_gives(cli, raw, tmp_path):
    model, sides = raw["out"], ["--source", raw["source"], "--target", raw["target"]]
    assert cli("align", *sides) == unzipped(model / "alignment.gz")
    directions = ["--forward", model / "alignment.forward.gz", "--reverse", model / "alignment.reverse.gz"]
    assert cli("align", *directions) == unzipped(model / "alignment.gz")
    assert "give either" in cli("align", *sides, *directions, fails=True)
    assert cli("lm", "-", "--order", 3, stdin=raw["target"].read_text()) == unzipped(model / "lm.arpa.gz")
    assert cli("tokenize", "--lang", "ur", stdin=raw["source"].read_text()) == unzipped(
        model / "text.source.gz"
    )


def test_tokenised_text_is_aligned_too(raw, tmp_path):
    sides = {role: raw["out"] / f"text.{role}.gz" for role in ("source", "target")}
    model = tartib.train(**sides, out=tmp_path / "model", tokenized=True, reordering="none")
    assert unzipped(model / "phrase-table.gz") == unzipped(raw["out"] / "phrase-table.gz")
    assert not list(model.glob("recaser*"))


def test_links_and_derivations_of_our_tokens_fit_raw_text(second, raw):
    given = {"alignment": raw["out"] / "alignment.gz", "derivations": raw["out"] / "derivations.auto.gz"}
    model = tartib.train(**second | given | {"reordering": "ccg"})
    assert unzipped(model / "phrase-table.ccg.gz") == unzipped(raw["out"] / "phrase-table.ccg.gz")


def test_links_of_the_words_as_typed_are_refused(second, tmp_path):
    tartib.align(source=second["source"], target=second["target"], out=tmp_path / "links", tokenized=True)
    with pytest.raises(TartibError, match=r"links:1: .* as typed.*give --tokenized"):
        tartib.train(**second, alignment=tmp_path / "links")


def test_interpolation_favours_the_text_that_is_like_dev(caplog, second, demo_corpus, tmp_path):
    other = write(tmp_path / "other", [f"Gate {n} isn't open to the USA." for n in range(300)])
    dev = write(tmp_path / "dev", [*raw_lines(demo_corpus / "test.en"), "Gate 7 isn't open."])
    steps_made(caplog, **second, lm_text=other, lm_dev=dev)
    steps = json.loads((second["out"] / "manifest.json").read_text())["steps"]
    assert 0.85 < steps["interpolated language model"]["report"]["weights"][0] < 0.99
    tartib.lm([second["target"], other], dev=dev, order=3, out=tmp_path / "mixed.gz")
    assert unzipped(tmp_path / "mixed.gz") == unzipped(second["out"] / "lm.arpa.gz")
    tartib.lm([second["target"], other], order=3, out=tmp_path / "joined.gz")
    tokens = list(tartib.tokenize(TextFile(dev).lines(), lang="en"))
    mixed, joined = (LanguageModel(tmp_path / name).perplexity(tokens) for name in ("mixed.gz", "joined.gz"))
    assert mixed < joined
    assert load_processing(second["out"]).output("it is n&apos;t the usa .") == "It isn't the USA."
    assert steps_made(caplog, **second, lm_text=other, lm_dev=other) == [
        "tokenised lm-dev 1",
        "interpolated language model",
    ]


def test_any_pair_works_with_the_lexical_models(second, caplog):
    swapped = second | {"source": second["target"], "target": second["source"]}
    with pytest.raises(TartibError, match="looks like 'ur', not 'en'"):
        tartib.train(**swapped)
    model = tartib.train(**swapped | {"reordering": None}, target_lang="ur")
    assert "is for English, not 'ur'; give --derivations" in caplog.text
    sources, targets = (swapped[role].read_text().splitlines()[:20] for role in ("source", "target"))
    assert sum(t.text == line for t, line in zip(tartib.translate(model, sources), targets, strict=True)) > 10


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"one line\n", "has 600 lines, but .*bad has 1"),
        (b"\n" * 600, r"no sentence pair is left to train on \(600 with an empty side"),
        ("يه كتاب هے\n".encode("cp1256") * 600, "bad:1: not valid utf-8; it looks like cp1256"),
    ],
    ids=["short", "empty", "cp1256"],
)
def test_bad_text_gives_no_model(second, tmp_path, data, message):
    (tmp_path / "bad").write_bytes(data)
    with pytest.raises(TartibError, match=message):
        tartib.train(**second | {"source": tmp_path / "bad"})
    assert not (second["out"] / "moses.ini").exists()


def test_a_truncated_recaser_is_named(cli, raw, tmp_path):
    file = shutil.copytree(raw["out"], tmp_path / "model") / "recaser.forms.gz"
    file.write_bytes(file.read_bytes()[:-9])
    assert "recaser.forms.gz: damaged" in cli("translate", file.parent, stdin="a\n", fails=True)


def test_a_tokenised_model_loads_no_tokeniser(demo_model):
    code = f"import sys, tartib; list(tartib.translate({str(demo_model)!r}, ['a'])); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"sacremoses", "regex", "rjieba", "numpy", "moses_ext.recasing"} & set(modules.split())
