import gzip
import json
import logging
import math
import shutil
from unittest.mock import Mock

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.text import TextFile

LEXICAL = "wbe-msd-bidirectional-fe"


@pytest.fixture
def corpus(demo_corpus, tmp_path):
    """Options for `train` on a few demo sentences, in files that a test may change."""
    options = {"out": tmp_path / "model", "tokenized": True, "lm_order": 3, "reordering": f"{LEXICAL},ccg"}
    for role, name in {"source": "train.ur", "target": "train.en", "alignment": "train.align"}.items():
        options[role] = tmp_path / name
        options[role].write_text("".join((demo_corpus / name).read_text().splitlines(keepends=True)[:60]))
    return options


def flags(options):
    for name, value in options.items():
        yield from [f"--{name.replace('_', '-')}"] + ([] if value is True else [value])


def steps_made(caplog, **options):
    caplog.clear()
    with caplog.at_level(logging.INFO, "tartib"):
        tartib.train(**options)
    return [
        message.removeprefix("Making the ") for message in caplog.messages if message.startswith("Making")
    ]


def first_translation(options):
    return next(tartib.translate(options["out"], options["source"].read_text().splitlines()))


def test_the_files_of_the_papers_model(demo_model):
    assert {file.name for file in demo_model.iterdir()} == {
        *("moses.ini", "manifest.json", "cache", "lex.f2e", "lex.e2f", "lm.arpa.gz", "derivations.auto.gz"),
        "span-labels.bin",
        *(
            "phrase-table.gz",
            f"reordering-table.{LEXICAL}.gz",
            "phrase-table.ccg.gz",
            "reordering-table.ccg.gz",
        ),
    }
    assert "/" not in (demo_model / "moses.ini").read_text()


def test_the_default_model_adds_to_the_plain_files_and_stock_moses_keeps_most(
    corpus, demo_corpus, tmp_path, caplog
):
    options = corpus | {"lm_text": demo_corpus / "test.en"}
    plain = tartib.train(**options | {"reordering": LEXICAL, "out": tmp_path / "plain"})
    model = tartib.train(**options | {"reordering": None})
    for name in ("phrase-table.gz", f"reordering-table.{LEXICAL}.gz", "lm.arpa.gz"):
        assert gzip.decompress((model / name).read_bytes()) == gzip.decompress((plain / name).read_bytes())
    values = first_translation(corpus).features
    assert len(values["TranslationModel0"]) == 9 and {"Preordering0", "Spelling0"} < values.keys()
    assert all(sum(values[name]) < 0 for name in ("LM0", "LM1", "SupertagLM0", "CcgReordering0"))
    assert set(first_translation(options | {"out": plain}).features) == {
        *("TranslationModel0", "LexicalReordering0", "LM0", "Distortion0"),
        *("WordPenalty0", "PhrasePenalty0", "UnknownWordPenalty0"),
    }
    tartib.export(model, decoder="moses", out=tmp_path / "stock")
    assert "Preordering" in caplog.text and "SupertagLM0" in (tmp_path / "stock/moses.ini").read_text()
    bare = tartib.export(model, decoder="moses", out=tmp_path / "bare", factor_free=True)
    assert "left out: SupertagLM0" in caplog.text
    assert "SupertagLM0" not in first_translation(corpus | {"out": bare}).features


def test_extended_scores_follow_from_the_plain_lines(corpus):
    model = tartib.train(**corpus | {"reordering": "none"}, extended_scores=True)
    plain, extended = (
        [line.split(" ||| ") for line in TextFile(model / name).lines()]
        for name in ("phrase-table.gz", "phrase-table.extended.gz")
    )
    for (source, target, scores, links, counts, *rest), other in zip(plain, extended, strict=True):
        of_target, of_source, of_pair = map(float, counts.split())
        linked = [set(side) for side in zip(*(link.split("-") for link in links.split()), strict=True)]
        logarithms = [-1 / of_pair, -1 / of_target, -1 / of_source]
        logarithms += [len(linked[0]) - len(source.split()), len(linked[1]) - len(target.split())]
        assert [*other[:2], *other[3:]] == [source, target, links, counts, *rest]
        assert other[2].split()[:4] == scores.split()
        assert [math.log(float(text)) for text in other[2].split()[4:]] == pytest.approx(logarithms, abs=1e-4)


@pytest.mark.parametrize(
    ("reordering", "features"),
    [
        ("none", []),
        ("hier-mslr-bidirectional-fe,msd-f", ["LexicalReordering0", "LexicalReordering1"]),
        ("supertag,ccg", ["SupertagReordering0", "CcgReordering0"]),
    ],
)
def test_every_reordering_model_asked_for_fires(cli, corpus, reordering, features):
    cli("train", *flags(corpus), "--reordering", reordering)
    values = first_translation(corpus).features
    assert [name for name in values if "Reordering" in name] == features
    assert all(sum(values[name]) < 0 for name in features)


def test_users_derivations_give_the_same_tables_as_our_parser(cli, corpus, tmp_path):
    tartib.train(**corpus)
    (tmp_path / "auto").write_text(cli("ccg", "parse", "--tokenized", stdin=corpus["target"].read_text()))
    other = tartib.train(**corpus | {"out": tmp_path / "other", "derivations": tmp_path / "auto"})
    for name in ("phrase-table.ccg.gz", "reordering-table.ccg.gz"):
        assert gzip.decompress((other / name).read_bytes()) == gzip.decompress(
            (corpus["out"] / name).read_bytes()
        )


def test_given_language_models_move_into_the_folder(corpus, demo_model, tmp_path):
    given = shutil.copy(demo_model / "lm.arpa.gz", tmp_path / "my lm.gz")
    tartib.train(**corpus | {"reordering": LEXICAL}, lm=given, lm_text=corpus["target"])
    given.unlink()
    values = first_translation(corpus).features
    assert values["LM0"] != values["LM1"]
    tartib.train(**corpus | {"reordering": LEXICAL}, lm=demo_model / "lm.arpa.gz")
    assert "LM1" not in first_translation(corpus).features
    assert not (corpus["out"] / "lm.arpa.gz").exists()


def test_only_what_changed_is_done_again(caplog, corpus):
    tables = "phrase and reordering tables"
    assert steps_made(caplog, **corpus) == ["CCG derivations", "span labels", tables, "language model"]
    assert steps_made(caplog, **corpus) == []
    assert steps_made(caplog, **corpus | {"reordering": "supertag"}) == [tables]
    assert not (corpus["out"] / "phrase-table.ccg.gz").exists()
    (corpus["out"] / "lm.arpa.gz").write_bytes(b"cut short")
    assert steps_made(caplog, **corpus | {"reordering": "supertag"}) == ["language model"]


def test_a_second_model_takes_steps_from_its_neighbours_or_from_those_named(caplog, corpus, tmp_path):
    first = tartib.train(**corpus)
    second = corpus | {"out": tmp_path / "second", "reordering": "hier-mslr-bidirectional-fe,ccg"}
    assert steps_made(caplog, **second) == ["phrase and reordering tables"]
    assert steps_made(caplog, **corpus | {"out": tmp_path / "far/away"}, reuse=first) == []
    assert len(steps_made(caplog, **second | {"out": tmp_path / "fresh"}, reuse=())) == 4
    for name in ("phrase-table.ccg.gz", "reordering-table.ccg.gz", "lm.arpa.gz"):
        copied, fresh = (gzip.decompress((tmp_path / out / name).read_bytes()) for out in ("second", "fresh"))
        assert copied == fresh
    shutil.rmtree(first)
    assert first_translation(second).text


def test_derivations_outlast_a_model_that_does_not_need_them(caplog, corpus):
    tartib.train(**corpus)
    tartib.train(**corpus | {"reordering": LEXICAL})
    assert "CCG derivations" not in steps_made(caplog, **corpus)


def test_a_rerun_that_changes_nothing_keeps_tuned_weights(corpus):
    ini = tartib.train(**corpus | {"reordering": "none"}) / "moses.ini"
    ini.write_text(ini.read_text().replace("LM0= 0.5", "LM0= 0.7"))
    tartib.train(**corpus | {"reordering": "none"})
    assert "LM0= 0.7" in ini.read_text()
    tartib.train(**corpus | {"reordering": "none"}, distortion_limit=3)
    assert "[distortion-limit]\n3" in ini.read_text()


def test_an_interrupted_run_leaves_no_model_and_resumes(caplog, corpus, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tartib.steps.language_models.estimate_lm", Mock(side_effect=KeyboardInterrupt))
        tartib.train(**corpus)
    assert [file.name for file in corpus["out"].iterdir()] == [".unfinished"]
    with pytest.raises(TartibError, match="no finished model"):
        first_translation(corpus)
    assert steps_made(caplog, **corpus) == ["language model"]
    assert first_translation(corpus).text


def test_training_again_loses_nothing_of_the_users(corpus):
    out = tartib.train(**corpus | {"reordering": "none"})
    edited = (out / "moses.ini").read_text().replace("LM0= 0.5", "LM0= 0.7")
    (out / "moses.ini").write_text(edited)
    (out / "notes").write_text("mine")
    (out / f"reordering-table.{LEXICAL}.gz").write_text("mine too")
    tartib.train(**corpus | {"reordering": LEXICAL})
    assert (out / "moses.ini.old1").read_text() == edited
    assert (out / "notes").read_text() == "mine"
    assert (out / f"reordering-table.{LEXICAL}.gz.old1").read_text() == "mine too"


def test_a_failed_run_leaves_the_earlier_model_working(corpus):
    tartib.train(**corpus | {"reordering": "none"})
    before = first_translation(corpus).text
    corpus["alignment"].write_text("\n" * 60)
    with pytest.raises(TartibError, match="no phrase pair"):
        tartib.train(**corpus | {"reordering": "none"})
    assert first_translation(corpus).text == before


def test_a_moses_system_is_not_overwritten(corpus):
    corpus["out"].mkdir()
    (corpus["out"] / "moses.ini").write_text("[feature]\n")
    with pytest.raises(TartibError, match="did not train"):
        tartib.train(**corpus)
    assert [file.name for file in corpus["out"].iterdir()] == ["moses.ini"]


def test_the_manifest_does_not_depend_on_how_the_input_was_saved(corpus, tmp_path):
    def inputs(**changes):
        out = tartib.train(**corpus | changes | {"reordering": "none"})
        return json.loads((out / "manifest.json").read_text())["inputs"]

    saved = tmp_path / "windows.gz"
    saved.write_bytes(gzip.compress(corpus["source"].read_text().replace("\n", "\r\n").encode("utf-16")))
    assert inputs(source=saved) == inputs()
    assert inputs(source=corpus["target"], target=corpus["target"], alignment=_diagonal(tmp_path)) != inputs()


def _diagonal(folder):
    (folder / "diagonal").write_text("0-0\n" * 60)
    return folder / "diagonal"


@pytest.mark.parametrize(
    ("role", "text", "message"),
    [
        ("target", "one line\n", "bad:2: has 1 lines, but"),
        ("alignment", "0-0\n" * 59 + "0-99\n", "bad:60: "),
        ("derivations", "ID=1\n(<L N X X other N>)\n", "bad:2: "),
        ("lm", "\\data\\\nngram 1=5\n", "bad:2: the file ends before"),
        ("source", None, "bad: no such file"),
        ("lm_text", None, "bad: no such file"),
    ],
)
def test_bad_input_gives_one_line_and_no_model(cli, corpus, tmp_path, role, text, message):
    if text is not None:
        (tmp_path / "bad").write_text(text)
    assert message in cli("train", *flags(corpus | {role: tmp_path / "bad"}), fails=True)
    assert not corpus["out"].exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reordering": "cgg"}, "'cgg' cannot be"),
        ({"reordering": "none,ccg"}, "'none' cannot be"),
        ({"target_lang": "de"}, "give --derivations"),
        ({"reordering": "supertag-lm"}, "list supertag too"),
        ({"heuristic": "grow-and"}, "no heuristic 'grow-and'"),
        ({"max_sentence_length": 0}, "limited to 0 words"),
        ({"max_ratio": 0.5}, "cannot be 0.5"),
        ({"source_lang": "Urdu"}, "not a language code"),
        ({"lm_dev": "x"}, "give those with --lm-text"),
        ({"reuse": "nowhere"}, "manifest.json: no such file"),
        ({"lm_order": 0}, "order 0"),
        ({"distortion_limit": -2}, "distortion limit"),
        ({"reordering": "none", "derivations": "x"}, "add ccg or supertag"),
    ],
)
def test_bad_options_are_refused_before_any_work(corpus, options, message):
    with pytest.raises(TartibError, match=message):
        tartib.train(**corpus | options)
    assert not corpus["out"].exists()


def test_the_lm_of_supertags_never_calls_the_corpus_too_small(corpus, demo_model, caplog):
    model = tartib.train(**corpus | {"lm": demo_model / "lm.arpa.gz", "reordering": "supertag,supertag-lm"})
    assert (model / "supertag-lm.arpa.gz").exists()
    assert "too small" not in caplog.text
