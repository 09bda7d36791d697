"""The phrase-based cases of Moses' regression suite: each is refused, accepted, or compared with Moses.

TARTIB_MOSES_REGRESSION names a checkout of moses-smt/moses-regression-tests. The real `moses` is the judge,
not the suite's stored results, so that an ARPA file that the checkout lacks can have a stand-in.
"""

import os
import re
import subprocess
from contextlib import nullcontext
from pathlib import Path

import pytest

import tartib

SUITE = Path(os.environ.get("TARTIB_MOSES_REGRESSION", os.devnull))
SUPPORTED = {
    *("basic-lm-oov", "basic-lm-oov.oldformat", "basic-surface-only", "basic-surface-only.oldformat"),
    *("lexicalized-reordering", "ptable-filtering", "sparse-phrase-table", "sparse-phrase-table.oldformat"),
    *("show-weights.lex-reorder", "show-weights.lex-reorder.oldformat"),
}
# These have not been run beside `moses`.
ACCEPTED = {
    *("basic-surface-binptable", "basic-surface-binptable.oldformat", "basic-surface-ondisk"),
    *(
        "basic-surface-only-probing",
        "basic-surface-only-withirstlm",
        "basic-surface-only-withirstlm.oldformat",
    ),
    *(
        "lexicalized-reordering-probing",
        "lexicalized-reordering-sparse",
        "phrase-length-feature",
        "show-weights",
    ),
    *("source-word-deletion", "source-word-deletion.nbest", "target-word-insertion", "word-translation"),
    *("consensus-decoding-surface", "consensus-decoding-surface.oldformat"),
    *("early-distortion-cost.kenlm", "placeholder", "xml-markup", "xml-markup.oldformat"),
}
CASES = sorted(SUPPORTED | {case.name.removeprefix("phrase.") for case in SUITE.glob("tests/phrase.*")})
WIDE = ["-beam-threshold", "0.00001", "-stack", "500", "-output-hypo-score", "-v", "0"]

pytestmark = pytest.mark.skipif(
    not SUITE.is_dir(), reason="set TARTIB_MOSES_REGRESSION to Moses' regression suite"
)


def configuration(name, shared, folder):
    case = SUITE / "tests" / f"phrase.{name}"
    text = (case / "moses.ini").read_text()
    for variable, path in {
        "LM_PATH": SUITE / "lm",
        "MODEL_PATH": SUITE / "models",
        "TEST_PATH": case,
    }.items():
        text = text.replace(f"${{{variable}}}", str(path))
    stand_in = str(shared / "reference/slice/lm3.arpa.gz")
    text = re.sub(r"[^\s=]+lm\.gz", lambda path: path[0] if Path(path[0]).exists() else stand_in, text)
    (folder / "moses.ini").write_text(text)
    return folder / "moses.ini"


@pytest.mark.parametrize("name", sorted(set(CASES) - SUPPORTED))
def test_a_case_is_accepted_or_refused_in_one_line(shared, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)  # some write an n-best list
    arguments = ["-f", str(configuration(name, shared, tmp_path)), "-i", os.devnull]
    with nullcontext() if name in ACCEPTED else pytest.raises(tartib.TartibError, match="; "):
        tartib.moses(
            [*arguments, "-model-encoding", "latin-1" if re.search("irstlm|consensus", name) else "utf-8"]
        )


@pytest.mark.parametrize(
    "name", ["early-distortion-cost.kenlm", "lexicalized-reordering", "lexicalized-reordering-probing"]
)
def test_a_case_with_all_its_files_gives_the_stored_results(shared, tmp_path, name):
    case = SUITE / "tests" / f"phrase.{name}"
    stored = dict(re.findall(r"^(\w+) ?= ?(.*)$", (case / "truth/results.txt").read_text(), re.MULTILINE))
    lines = (case / "to-translate.txt").read_text().splitlines()
    first = int("SCORE_0" not in stored)
    for number, found in enumerate(tartib.translate(configuration(name, shared, tmp_path), lines), first):
        assert found.text == stored[f"TRANSLATION_{number}"].strip()
        assert found.score == pytest.approx(float(stored[f"SCORE_{number}"]), abs=2e-3)


@pytest.mark.parametrize("name", sorted(SUPPORTED))
def test_a_case_gives_what_moses_does(cli, moses, shared, tmp_path, name):
    case, arguments = SUITE / "tests" / f"phrase.{name}", ["-f", configuration(name, shared, tmp_path), *WIDE]
    source = b"" if "show" in name else (case / "to-translate.txt").read_bytes()
    latin = ["-encoding", "latin-1", "-model-encoding", "latin-1"]  # as some of the suite is
    ours = cli(*arguments, *latin, program="tartib-moses", stdin=source)
    run = subprocess.run([moses / "bin/moses", *arguments], input=source, capture_output=True, check=True)
    theirs = run.stdout.decode("latin-1")
    if "show" in name:
        assert ours == theirs
        return
    for found, expected in zip(ours.split("\n")[:-1], theirs.split("\n")[:-1], strict=True):
        assert float(found.split()[0]) == pytest.approx(float(expected.split()[0]), rel=2e-5)
        assert sorted(found.split()[1:]) == sorted(expected.split()[1:])  # unknown words can swap in a tie
