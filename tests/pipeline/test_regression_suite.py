"""The phrase-based cases of Moses' regression suite: each is refused by name, or translated as Moses does.

TARTIB_MOSES_REGRESSION names a checkout of moses-smt/moses-regression-tests. The real `moses` is the judge,
not the suite's stored results, so that an ARPA file that the checkout lacks can have a stand-in.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

SUITE = Path(os.environ.get("TARTIB_MOSES_REGRESSION", os.devnull))
SUPPORTED = {
    *("basic-lm-oov", "basic-lm-oov.oldformat", "basic-surface-only", "basic-surface-only.oldformat"),
    *("lexicalized-reordering", "ptable-filtering", "sparse-phrase-table", "sparse-phrase-table.oldformat"),
    *("show-weights.lex-reorder", "show-weights.lex-reorder.oldformat"),
}
CASES = sorted(SUPPORTED | {case.name.removeprefix("phrase.") for case in SUITE.glob("tests/phrase.*")})
WIDE = ["-beam-threshold", "0.00001", "-stack", "500", "-output-hypo-score", "-v", "0"]

pytestmark = pytest.mark.skipif(
    not SUITE.is_dir(), reason="set TARTIB_MOSES_REGRESSION to Moses' regression suite"
)


@pytest.mark.parametrize("name", CASES)
def test_case(cli, moses, shared, tmp_path, name):
    case = SUITE / "tests" / f"phrase.{name}"
    text = (case / "moses.ini").read_text()
    for variable, folder in {
        "LM_PATH": SUITE / "lm",
        "MODEL_PATH": SUITE / "models",
        "TEST_PATH": case,
    }.items():
        text = text.replace(f"${{{variable}}}", str(folder))
    stand_in = str(shared / "reference/slice/lm3.arpa.gz")
    text = re.sub(r"[^\s=]+lm\.gz", lambda path: path[0] if Path(path[0]).exists() else stand_in, text)
    (tmp_path / "moses.ini").write_text(text)
    arguments = ["-f", tmp_path / "moses.ini", *WIDE]

    if name not in SUPPORTED:
        assert "is not supported; " in cli(*arguments, program="tartib-moses", fails=True)
        return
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
