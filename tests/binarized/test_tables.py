"""Tables that Moses' own binarisers made, against the text tables that they were made from.

tables.tar.xz has both, and the binarisers' commands in COMMANDS. Its phrase pairs are from the first seven
sentences of the demo's corpus, and a few that were made up. Their scores are random.
"""

import math
import os
import random
import re
import shutil
import tarfile
from collections import defaultdict
from pathlib import Path

import pytest

import tartib
from moses_ext.binarized.loading import open_phrase_table, open_reordering_table
from moses_ext.decoder.config import read_config
from moses_ext.decoder.writing import config_text
from moses_ext.errors import TartibError
from moses_ext.text import TextFile, protect
from oracles.backoff import arpa_text

SUITE = Path(os.environ.get("TARTIB_MOSES_REGRESSION", os.devnull))
PHRASE_TABLES = [  # the key file, its text, and the fields that it keeps
    ("phrases.minphr", "phrases", {"links"}),
    ("ranked.minphr", "phrases", {"links"}),
    ("bare.minphr", "phrases", set()),
    ("factored.minphr", "factored", {"links"}),
    ("probing/probing_hash.dat", "phrases", {"links"}),
    ("probing-factored/probing_hash.dat", "factored", {"links"}),
    ("on-disk/Misc.dat", "phrases", {"links"}),
    ("on-disk-factored/Misc.dat", "factored", {"links", "sparse"}),
    ("phrases.binphr.idx", "phrases", {"links"}),
    ("bare.binphr.idx", "phrases", set()),
    ("factored.binphr.idx", "factored", {"links", "sparse"}),
]
SYSTEMS = [
    ("PhraseDictionaryCompact", "phrases", "compact-pairs"),
    ("PhraseDictionaryCompact", "ranked.minphr", "compact-pairs.minlexr"),
    ("ProbingPT", "probing", "pairs"),
    ("PhraseDictionaryOnDisk", "on-disk", "pairs"),
    ("PhraseDictionaryBinary", "phrases", "tree-pairs"),
]
INI = """\
[distortion-limit]
6
[feature]
UnknownWordPenalty
WordPenalty
Distortion
KENLM path=lm
{} name=TM0 num-features=4 path={}
LexicalReordering name=RO0 type=msd-bidirectional-fe input-factor=0 output-factor=0 path={}
[weight]
WordPenalty0= -0.3
Distortion0= 0.07
KENLM0= 0.5
TM0= 0.23 0.19 0.11 0.29
RO0= 0.31 0.17 0.11 0.29 0.07 0.05
"""


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("binarized")
    with tarfile.open(Path(__file__).with_name("tables.tar.xz")) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # since Python 3.11.4
        archive.extractall(folder)
    (folder / "tables/lm").write_text(arpa_text({(word,): (-1.0, 0) for word in ("<unk>", "<s>", "</s>")}))
    return folder / "tables"


@pytest.fixture(scope="module")
def corpus(demo_corpus):
    return {
        side: (demo_corpus / f"train.{side}").read_text().splitlines()[:7] for side in ("ur", "en", "align")
    }


def rows(path, encoding="utf-8"):
    return [[field.strip() for field in line.split("|||")] for line in TextFile(path, encoding).lines()]


def logarithms(text):
    return pytest.approx([math.log(float(each)) if float(each) else -100 for each in text.split()], abs=1e-5)


def ini(folder, *parts):
    path = folder / f"{'.'.join(parts)}.ini"
    path.write_text(INI.format(*parts))
    return path


def lists(model, lines):
    found = tartib.translate_nbest(model, lines, 5, threads=2)
    return [[(each.text, each.alignment_line(), round(each.score, 3)) for each in nbest] for nbest in found]


@pytest.mark.parametrize(("name", "text", "fields"), PHRASE_TABLES, ids=[each[0] for each in PHRASE_TABLES])
def test_a_phrase_table_has_the_lines_of_its_text_and_no_others(tables, name, text, fields):
    table = open_phrase_table(tables / name, 4, 1 + (text == "factored"), 0)
    expected = defaultdict(dict)
    for source, target, scores, links, _, *sparse in rows(tables / text):
        kept = sorted(links.split()) if "links" in fields else [], sparse[0] if "sparse" in fields else ""
        expected[source][target] = (logarithms(scores), *kept)
    words = sorted({word for source in expected for word in source.split()})
    for source in [*expected, "", "absent", *(f"{a} {b}" for a in words[::3] for b in words[::2])]:
        entries = table.entries(source if text == "factored" else protect(source))
        found = {target: (scores, sorted(links.split()), sparse) for target, scores, links, sparse in entries}
        assert (found, len(entries)) == (expected[source], len(found)), source
        assert (source in table) == bool(found)


@pytest.mark.parametrize("name", ["compact-{}.minlexr", "tree-{}.binlexr.idx"])
@pytest.mark.parametrize("text", ["pairs", "sources"])
def test_a_reordering_table_has_the_lines_of_its_text(tables, name, text):
    table = open_reordering_table(tables / name.format(text), 6, text == "pairs")
    for source, *target, scores in rows(tables / text):
        assert table.find(source, "".join(target)) == logarithms(scores)
        assert table.find(f"{source} 1", "".join(target)) == []


@pytest.mark.parametrize("system", SYSTEMS, ids=map(" ".join, SYSTEMS))
def test_a_binarised_system_translates_as_its_text_does(tables, corpus, system, tmp_path):
    lines = [*corpus["ur"], "1 <b> absent"]
    expected = lists(ini(tables, "PhraseDictionaryMemory", "phrases", "pairs"), lines)
    assert lists(ini(tables, *system), lines) == expected
    written = tables / "written.ini"
    written.write_text(config_text(read_config(ini(tables, *system))))
    assert lists(written, lines) == expected
    assert not re.search(r"\.(minlexr|idx|dat)", written.read_text())  # Moses would not find those
    tartib.tune(ini(tables, *system), corpus["ur"], [corpus["en"]], out=tmp_path / "tuned", max_iterations=2)
    tuned = tartib.translate(tmp_path / "tuned", corpus["ur"], threads=1)
    assert not any(phrase.unknown for each in tuned for phrase in each.phrases)


def test_decorating_takes_the_corpus_phrases_from_a_binarised_table(tables, corpus, tmp_path):
    given = {"source": corpus["ur"], "target": corpus["en"], "alignment": corpus["align"], "threads": 1}
    text, compact = (
        tartib.decorate(ini(tables, *system), out=tmp_path / system[0], **given)
        for system in (("PhraseDictionaryMemory", "phrases", "pairs"), SYSTEMS[0])
    )
    assert "CcgReordering0" in compact.read_text()
    assert lists(compact, corpus["ur"]) == lists(text, corpus["ur"])


def test_only_the_first_translations_are_read_from_disk(tables):
    """CreateOnDiskPt has sorted them by the third score."""
    best = sorted(
        (row for row in rows(tables / "phrases") if row[0] == "1"), key=lambda row: -float(row[2].split()[2])
    )
    found = open_phrase_table(tables / "on-disk/Misc.dat", 4, 1, 2).entries("1")
    assert [math.exp(scores[2]) for _, scores, _, _ in found] == pytest.approx(
        [float(row[2].split()[2]) for row in best[:2]]
    )


@pytest.mark.parametrize(
    ("system", "switches", "message"),
    [
        (("PhraseDictionaryMemory", "probing", "pairs"), [], "begin the line with ProbingPT"),
        (("PhraseDictionaryCompact", "pairs", "pairs"), [], "there is no file pairs.minphr"),
        (SYSTEMS[2], ["-model-encoding", "cp1256"], "cannot be read as cp1256"),
        (SYSTEMS[0], ["-feature-overwrite", "TM0 output-factor=0,1"], "fewer than 2 factors"),
    ],
)
def test_a_wrong_configuration_is_refused(cli, tables, system, switches, message):
    assert message in cli(
        "-f", ini(tables, *system), *switches, program="tartib-moses", stdin="1\n", fails=True
    )


def test_a_table_with_other_scores_is_refused(tables):
    for name, *_ in PHRASE_TABLES:
        with pytest.raises(TartibError, match="4 scores, but the configuration expects 5"):
            open_phrase_table(tables / name, 5, 1, 0).entries("1|1" if "factored" in name else "1")


def test_what_needs_the_text_says_so(tables):
    with pytest.raises(TartibError, match="its lines cannot be listed"):
        tartib.inspect_phrase(ini(tables, *SYSTEMS[0]), "1")


@pytest.mark.parametrize(
    ("name", "lists"),
    [
        ("phrases.binphr.idx", "phrases.binphr.*voc"),
        ("tree-pairs.binlexr.idx", "tree-pairs.binlexr.voc*"),
        ("on-disk/Misc.dat", "on-disk/[MV]*.dat"),
    ],
)
def test_word_lists_may_have_the_line_ends_of_windows(tables, tmp_path, name, lists):
    copy = shutil.copytree(tables, tmp_path / "copy")
    for path in copy.glob(lists):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert use(copy, tables, name) == use(tables, tables, name)


def test_a_table_in_latin_1_is_read_when_that_is_asked_for(tables, tmp_path):
    """In the copy, the word 1 on either side is é."""
    copy = shutil.copytree(tables, tmp_path / "copy")
    for path in [*copy.glob("phrases.binphr.*voc"), *copy.glob("tree-pairs.binlexr.voc*")]:
        path.write_bytes(path.read_bytes().replace(b" 1\n", b" \xe9\n"))
    ((target, *rest), *_) = open_phrase_table(tables / "phrases.binphr.idx", 4, 1, 0).entries("1")
    table = open_phrase_table(copy / "phrases.binphr.idx", 4, 1, 0, "latin-1")
    assert table.entries("é")[0] == (target.replace("1", "é"), *rest) and table.entries("ک") == []
    scores = open_reordering_table(tables / "tree-pairs.binlexr.idx", 6, True).find("1", target)
    reordering = open_reordering_table(copy / "tree-pairs.binlexr.idx", 6, True, "latin-1")
    assert scores and reordering.find("é", target.replace("1", "é")) == scores


def use(folder, tables, name):
    if "lexr" in name:
        table = open_reordering_table(folder / name, 6, True)
        return [table.find(source, target) for source, target, _ in rows(tables / "pairs")]
    table = open_phrase_table(folder / name, 4, 1, 0)
    return [table.entries(source) for source in {row[0] for row in rows(tables / "phrases")}]


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("phrases.minphr", "phrases.minphr"),
        ("ranked.minphr", "ranked.minphr"),
        ("compact-pairs.minlexr", "compact-pairs.minlexr"),
        ("probing/probing_hash.dat", "probing/[ATp]*"),
        ("on-disk/Misc.dat", "on-disk/*"),
        ("phrases.binphr.idx", "phrases.binphr.*"),
        ("tree-pairs.binlexr.idx", "tree-pairs.binlexr.*"),
    ],
)
def test_a_file_that_is_cut_short_is_named_and_damage_crashes_nothing(tables, tmp_path, name, parts):
    folder, generator = shutil.copytree(tables, tmp_path / "copy"), random.Random(1)
    files = sorted(folder.glob(parts))
    assert files
    for file in files:
        whole = file.read_bytes()
        for size in (0, len(whole) // 2):
            file.write_bytes(whole[:size])
            with pytest.raises(TartibError, match=re.escape(f"{file}: damaged or cut short")):
                use(folder, tables, name)
        for _ in range(8):
            place = generator.randrange(len(whole))
            file.write_bytes(whole[:place] + generator.randbytes(1) + whole[place + 1 :])
            try:
                use(folder, tables, name)
            except TartibError as error:
                assert str(error).startswith(str(folder))
        file.write_bytes(whole)


@pytest.mark.skipif(not SUITE.is_dir(), reason="set TARTIB_MOSES_REGRESSION to Moses' regression suite")
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("basic-surface-compact/phrase-table.minphr", "basic-surface-only/phrase-table.gz"),
        ("basic-surface-probing.v15/probing_hash.dat", "basic-surface-only/phrase-table.gz"),
        (
            "lexicalized-reordering/probing-withLexRO.v15/probing_hash.dat",
            "lexicalized-reordering/phrase-table.0-0.gz",
        ),
        ("lexicalized-reordering-bin/phrase-table.binphr.idx", "lexicalized-reordering/phrase-table.0-0.gz"),
    ],
)
def test_the_larger_tables_of_moses_regression_suite(name, text):
    table, expected = open_phrase_table(SUITE / "models" / name, 5, 1, 0), defaultdict(dict)
    for source, target, scores, *_ in rows(SUITE / "models" / text, "latin-1"):
        expected[source][target] = logarithms(scores)
    compared = 0
    for source, targets in expected.items():
        try:
            source = source.encode("latin-1").decode()
            targets = {target.encode("latin-1").decode(): scores for target, scores in targets.items()}
        except UnicodeDecodeError:
            continue
        assert {target: scores for target, scores, _, _ in table.entries(source)} == targets, source
        compared += 1
    assert compared > 0.8 * len(expected)
