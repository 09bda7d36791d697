"""The phrase-based cases of Moses' regression suite: each is refused, or compared with Moses.

TARTIB_MOSES_REGRESSION names a checkout of moses-smt/moses-regression-tests, which may lack its largest
files. A language model then has a stand-in, so the real `moses` is the judge, and not the stored results.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

import tartib
from moses_ext.decoder.config import read_config

SUITE = Path(os.environ.get("TARTIB_MOSES_REGRESSION", os.devnull))
REFUSED = {
    "TargetNGramFeature": "TargetNgramFeature",
    "cache-multi-factor": "PhraseDictionaryCache",
    "multimodelcounts": "PhraseDictionaryMultiModelCounts",
}
WHOLE = [
    *("early-distortion-cost.kenlm", "lattice-distortion", "multimodel", "sparse-features"),
    *("lexicalized-reordering", "lexicalized-reordering-cn", "lexicalized-reordering-probing"),
]
# `moses` is seldom built with IRSTLM, and takes many minutes over the cases of consensus decoding.
NOT_FOR_MOSES = re.compile("irstlm|compresspt|nbest-with-alignment|consensus")
CASES = sorted({*REFUSED, *(case.name.removeprefix("phrase.") for case in SUITE.glob("tests/phrase.*"))})
ACCEPTED = [name for name in CASES if name not in REFUSED]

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
    lm_file = r"[^\s=]+(lm\.gz|\.binlm(\.\d)?|\.blm|\.kenlm)(?!\S)"
    text = re.sub(lm_file, lambda path: path[0] if Path(path[0]).exists() else stand_in, text)
    (folder / "moses.ini").write_text(text)
    return folder / "moses.ini"


def ours(cli, ini, *switches, source):
    """As some of the suite is in Latin-1, all of it is read so. A case that lacks a table is skipped."""
    latin = ["-encoding", "latin-1", "-model-encoding", "latin-1"]
    try:
        source.decode()
        return cli("-f", ini, *switches, program="tartib-moses", stdin=source, cwd=ini.parent)
    except (AssertionError, UnicodeDecodeError) as error:
        if re.search("there is no file|No such file", str(error)):
            pytest.skip("the checkout lacks one of its tables")
        return cli("-f", ini, *switches, *latin, program="tartib-moses", stdin=source, cwd=ini.parent)


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_feature(shared, tmp_path, name):
    with pytest.raises(tartib.TartibError, match=f"the feature {REFUSED[name]} is not supported"):
        read_config(configuration(name, shared, tmp_path))


@pytest.mark.parametrize("name", WHOLE)
def test_a_case_with_all_its_files_gives_the_stored_results(cli, shared, tmp_path, name):
    case = SUITE / "tests" / f"phrase.{name}"
    stored = dict(re.findall(r"^(\w+) ?= ?(.*)$", (case / "truth/results.txt").read_text(), re.MULTILINE))
    source, switches = (case / "to-translate.txt").read_bytes(), ["-output-hypo-score", "-r", "0"]
    lines = ours(cli, configuration(name, shared, tmp_path), *switches, source=source).splitlines()
    count = sum(key.startswith("SCORE") for key in stored)  # Moses skips a last line with no newline
    assert len(lines) - count in (0, 1)
    for number, line in enumerate(lines[:count], int("SCORE_0" not in stored)):
        score, *words = line.split()
        assert words == stored[f"TRANSLATION_{number}"].rpartition("|||")[2].split()
        assert float(score) == pytest.approx(float(stored[f"SCORE_{number}"]), abs=6e-3)


@pytest.mark.parametrize("name", ACCEPTED)
def test_a_case_gives_what_moses_does(request, cli, shared, tmp_path, name):
    case, ini = SUITE / "tests" / f"phrase.{name}", configuration(name, shared, tmp_path)
    switches = ["-beam-threshold", "0.00001", "-stack", "500", "-output-hypo-score", "-r", "0", "-v", "0"]
    source = b"" if "show" in name else (case / "to-translate.txt").read_bytes().rstrip(b"\n") + b"\n"
    found = ours(cli, ini, *switches, source=source)
    if NOT_FOR_MOSES.search(name):
        assert len(found.splitlines()) == len(source.splitlines())
        return
    command = [request.getfixturevalue("moses") / "bin/moses", "-f", ini, *switches]
    expected = subprocess.run(
        command, input=source, capture_output=True, check=True, cwd=tmp_path, timeout=60
    ).stdout
    if "show" in name:
        assert found == expected.decode()
        return
    for line, theirs in zip(found.splitlines(), expected.splitlines(), strict=True):
        score, *words = line.split()
        if name == "lexicalized-reordering-sparse":  # Moses recombines hypotheses that this tells apart
            assert 0 <= float(score) - float(theirs.split()[0]) < 1
            continue
        assert float(score) == pytest.approx(float(theirs.split()[0]), rel=2e-5, abs=1e-4)
        tokens = theirs.decode(errors="replace").split()[1:]
        assert sorted(filter(str.isascii, words)) == sorted(
            filter(str.isascii, tokens)
        )  # a tie can swap some
