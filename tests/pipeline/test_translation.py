import importlib.metadata
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tartib
from recording import StockPrograms
from reorder.orientation import collapse_microtags

TARTIB = Path(sys.executable).with_name("tartib")


@pytest.fixture(scope="module")
def sources(demo_corpus):
    return (demo_corpus / "test.ur").read_text().splitlines()


def test_the_demo_shows_phrases_labels_and_orientations(cli, demo_corpus):
    shown = cli("demo")
    assert "English:  " + (demo_corpus / "test.en").read_text().splitlines()[0] in shown
    assert "NP" in shown
    assert "monotone" in shown
    assert "swap" in shown or "discontinuous" in shown


def test_microtags_collapse():
    microtags = ["NP(", "NP+", "NP)", r"(S\NP)/(S\NP)", r"S/(S\NP)(", r"S/(S\NP)+", r"S/(S\NP))", "N"]
    assert collapse_microtags(microtags) == ["NP", r"(S\NP)/(S\NP)", r"S/(S\NP)", "N"]


def test_translate_then_score(cli, demo_model, demo_corpus, sources):
    output = cli("translate", demo_model, stdin="\n".join(sources))
    assert output.splitlines() == [t.text for t in tartib.translate(demo_model, sources)]
    scores = cli("score", "-", "--tokenized", "--json", "--reference", demo_corpus / "test.en", stdin=output)
    monotone = cli("translate", demo_model, "--distortion-limit", 0, stdin="\n".join(sources))
    worse = cli("score", "-", "--tokenized", "--json", "--reference", demo_corpus / "test.en", stdin=monotone)
    assert json.loads(scores)["bleu"] > json.loads(worse)["bleu"] + 10


def test_mbr_chooses_as_tartib_moses_does(cli, demo_model, sources):
    text = "\n".join(" ".join(line.split()[::-1]) for line in sources)
    chosen = cli("translate", demo_model, "--mbr", stdin=text).splitlines()
    theirs = cli("-f", demo_model / "moses.ini", "-mbr", program="tartib-moses", stdin=text).splitlines()
    assert chosen == [line.strip() for line in theirs]
    assert chosen != cli("translate", demo_model, stdin=text).splitlines()


def test_results_do_not_depend_on_threads_or_on_earlier_lines(demo_model, sources):
    def lists(lines, threads):
        return [
            [t.nbest_line(0) for t in found]
            for found in tartib.translate_nbest(demo_model, lines, 20, threads=threads)
        ]

    assert lists(sources, 1) == lists(sources[::-1], 4)[::-1]


def test_every_line_in_gives_a_line_out(cli, demo_model):
    output = cli("translate", demo_model, stdin="\ufeffa\r\n\n \nb\u2028c\nd\re\n|||\nlast")
    assert output.split("\n") == ["a", "", "", "b\u2028c", "d\re", "|||", "last", ""]


def test_a_paragraph_on_one_line(demo_model, sources):
    line = " ".join(sources * 12)
    (translation,) = tartib.translate(demo_model, [line], pop_limit=20)
    assert sum(phrase.end - phrase.start for phrase in translation.phrases) == len(line.split())


def test_answers_each_line_on_a_pipe_and_ends_quietly_when_it_closes(demo_model):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([TARTIB, "translate", demo_model], bufsize=0, **pipes) as process:
        for line in (b"one\n", b"two\n"):
            process.stdin.write(line)
            assert process.stdout.readline() == line
        process.stdout.close()
        process.stdin.write(b"three\n")
        assert process.stderr.read() == b""


def test_a_moved_model_works_with_or_without_its_cache(cli, demo_model, sources, tmp_path):
    moved = shutil.copytree(demo_model, tmp_path / "my مودل #1")
    expected = cli("translate", demo_model, stdin=sources[0])
    assert cli("translate", moved, stdin=sources[0]) == expected
    shutil.rmtree(moved / "cache")
    assert cli("translate", "moses.ini", stdin=sources[0], cwd=moved) == expected


@pytest.mark.parametrize(
    "name", ["phrase-table.ccg.gz", "reordering-table.ccg.gz", "lm.arpa.gz", "manifest.json"]
)
def test_a_truncated_file_is_named(cli, demo_model, tmp_path, name):
    file = shutil.copytree(demo_model, tmp_path / "model") / name
    file.write_bytes(file.read_bytes()[:-20])
    assert name in cli("translate", file.parent, stdin="a\n", fails=True)


def test_a_model_from_a_newer_release_is_refused(cli, demo_model, tmp_path):
    manifest = shutil.copytree(demo_model, tmp_path / "model") / "manifest.json"
    manifest.write_text(json.dumps({"format_version": 99}))
    assert "manifest.json: has format version 99" in cli("translate", manifest.parent, fails=True)


each_label_model = pytest.mark.parametrize(
    "reordering", ["wbe-msd-bidirectional-fe,ccg", "hier-mslr-bidirectional-fe,supertag"]
)


def compare_wide_beams(run, files, lines, out, reordering):
    """`files` are the source, the target and the alignment. `run` is as the fixture `stock`."""
    corpus = dict(zip(["source", "target", "alignment"], files, strict=True))
    options = {"tokenized": True, "reordering": reordering, "lm_order": 4, "distortion_limit": 6}
    ini = tartib.train(**corpus, **options, out=out) / "moses.ini"
    # Moses counts labelled variants against the table limit, so both decoders go without one.
    wide = ini.read_text().replace("TranslationModel0 ", "TranslationModel0 table-limit=0 ")
    ini.write_text(wide.replace("[search-algorithm]\n1", "[stack]\n3000"))
    lines = [" ".join(line.split()[:6]) for line in lines[:25]]
    switches, model_files = ["-f", ini, "-v", "0", "-n-best-list", "-", "1"], ["*.ini", "*table*", "lm.*"]
    nbest = run("bin/moses", *switches, cwd=out, stdin="\n".join(lines) + "\n", reads=model_files)

    def numbers(entry):
        return [float(word) for word in " ".join(entry.split("|||")[2:]).split() if not word.endswith("=")]

    for ours, theirs in zip(tartib.translate(ini, lines), nbest.splitlines(), strict=True):
        assert numbers(ours.nbest_line(0)) == pytest.approx(numbers(theirs), abs=2e-3)
        assert ours.text == theirs.split("|||")[1].strip()


@each_label_model
def test_wide_beams_give_what_moses_gives_on_the_demo(stock, demo_corpus, sources, tmp_path, reordering):
    files = [demo_corpus / f"train.{end}" for end in ("ur", "en", "align")]
    compare_wide_beams(stock, files, sources, tmp_path, reordering)


@each_label_model
def test_wide_beams_give_what_moses_gives_on_real_text(moses, shared, tmp_path, reordering):
    """Never recorded, since the output quotes a corpus that is not the project's."""
    files = [shared / f"reference/slice/train.{end}" for end in ("ur", "en", "gdfa")]
    lines = (shared / "data/ur-en/dev.ur").read_text().splitlines()
    compare_wide_beams(StockPrograms(None, moses, record=False), files, lines, tmp_path, reordering)


def test_tartib_moses_knows_a_model_whose_cache_was_deleted(cli, demo_model, tmp_path):
    model = shutil.copytree(demo_model, tmp_path / "model", ignore=shutil.ignore_patterns("cache"))
    cli("-f", model / "moses.ini", program="tartib-moses", stdin="a\n")
    assert any((model / "cache").iterdir())
    shutil.rmtree(model / "cache")
    (model / "manifest.json").write_text(json.dumps({"format_version": 99}))
    assert "format version 99" in cli("-f", model / "moses.ini", program="tartib-moses", fails=True)


def test_the_version_is_the_installed_one(cli):
    assert cli("--version") == f"tartib {importlib.metadata.version('tartib')}\n"
