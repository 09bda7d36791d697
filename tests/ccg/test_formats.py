"""Derivations in the formats of other parsers. The samples are model-written."""

import gzip
import io

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.text import Corpus, TextFile
from reorder.ccg import read_auto
from reorder.chart.span_labels import SpanLabels
from reorder.parser.treebank import read_treebank
from synth.ordering.treebanks import read_any

# Each sample is of this text, and the second line's parse failed.
TEXT = "Sara 's here .\nthe of\nR&amp;D -LRB-\n"
AUTO = r"""ID=1
(<T S[dcl] 0 2> (<T S[dcl] 1 2> (<T NP 0 1> (<L N NNP NNP Sara N>) ) (<T S[dcl]\NP 0 2> (<L (S[dcl]\NP)/PP VBZ VBZ 's (S[dcl]\NP)/PP>) (<L PP RB RB here PP>) ) ) (<L . . . . .>) )
ID=3
(<T N 0 2> (<L N NN NN R&D N>) (<L LRB LRB LRB ( LRB>) )
"""  # noqa: E501
DEPCCG = r"""<candc>
<ccg sentence="1" id="1"><rule type="rp" cat="S[dcl]"><rule type="ba" cat="S[dcl]">
 <rule type="lex" cat="NP"><lf word="Sara" pos="NNP" cat="N"/></rule>
 <rule type="fa" cat="S[dcl]\NP">
  <lf word="&apos;s" pos="VBZ" cat="(S[dcl]\NP)/PP"/><lf word="here" pos="RB" cat="PP"/>
 </rule></rule><lf word="." pos="." cat="."/></rule></ccg>
<ccg sentence="2" id="1"><lf cat="NP" word="FAILED"/></ccg>
<ccg sentence="3" id="1"><rule type="rp" cat="N">
 <lf word="R&amp;D" pos="NN" cat="N"/><lf word="(" pos="LRB" cat="LRB"/></rule></ccg>
</candc>
"""
CANDC = '<?xml version="1.0" encoding="UTF-8"?>\n' + (
    DEPCCG.replace('<ccg sentence="2" id="1"><lf cat="NP" word="FAILED"/></ccg>\n', "")
    .replace(' sentence="1" id="1"', "")
    .replace(' sentence="3" id="1"', "")
)
JIGG = r"""<root><document><sentences>
<sentence><tokens><token id="a" surf="Sara" pos="NNP"/><token id="b" surf="'s" pos="VBZ"/>
 <token id="c" surf="here" pos="RB"/><token id="d" surf="." pos="."/></tokens>
 <ccg root="1"><span id="1" category="S[dcl=true]" child="2 8"/>
 <span id="2" category="S[dcl=true]" child="3 5"/><span id="3" category="NP" child="4"/>
 <span id="4" category="N" terminal="a"/><span id="5" category="S[dcl=true]\NP" child="6 7"/>
 <span id="6" category="(S[dcl=true]\NP)/PP" terminal="b"/><span id="7" category="PP" terminal="c"/>
 <span id="8" category="." terminal="d"/></ccg></sentence>
<sentence><tokens><token id="e" surf="FAILED"/></tokens>
 <ccg root="9"><span id="9" category="NP" terminal="e"/></ccg></sentence>
<sentence><tokens><token id="f" surf="R&amp;D" pos="NN"/><token id="g" surf="(" pos="LRB"/></tokens>
 <ccg root="10"><span id="10" category="N" child="11 12"/><span id="11" category="N" terminal="f"/>
 <span id="12" category="LRB" terminal="g"/></ccg></sentence>
</sentences></document></root>
"""
BOXER = r"""% a comment
:- op(601, xfx, (/)).

ccg(1,
 rp(s:dcl,
  ba(s:dcl,
   lx(np, n, t(n, 'Sara', 'Sara', 'NNP', 'I-NP', 'O')),
   fa(s:dcl\np,
    t((s:dcl\np)/pp, '\'s', 'be', 'VBZ', 'I-VP', 'O'),
    t(pp, 'here', [from:7, pos:'RB', verbnet:['A','B'], lemma:'(']))),
  t(., '.', '.', '.', 'O', 'O'))).

ccg(3, rp(n, t(n, 'R&D', 'r&d', 'NN', 'O', 'O'), t(lrb, '(', '(', 'LRB', 'O', 'O'))).
id(3, [3]).
"""
EASYCCG = r"""ccg(1,
 rp('S[dcl]', ba('S[dcl]', lex('N','NP', lf(1,1,'N')),
  fa('S[dcl]\NP', lf(1,2,'(S[dcl]\NP)/PP'), lf(1,3,'PP'))), lf(1,4,'.'))).

w(1, 1, 'Sara', 'Sara', 'NNP', 'O', 'null', 'N').
w(1, 2, ''s', ''s', 'VBZ', 'O', 'null', '(S[dcl]\NP)/PP').
w(1, 3, 'here', 'here', 'RB', 'O', 'null', 'PP').
w(1, 4, '.', '.', '.', 'O', 'null', '.').

ccg(3, rp('N', lf(3,1,'N'), lf(3,2,'LRB'))).
w(3, 1, 'R&D', 'R&D', 'NN', 'O', 'null', 'N').
w(3, 2, '(', '(', 'LRB', 'O', 'null', 'LRB').
"""
SUPERTAGGED = "# a comment\n\nSara|NNP|N 's|VBZ|(S[dcl]\\NP)/PP here|RB|PP .|.|.\n\nR&D|NN|N (|LRB|LRB\n"
TREES = {"depccg": DEPCCG, "jigg": JIGG, "boxer": BOXER, "easyccg": EASYCCG}
TREES["one line"] = DEPCCG.replace("\n", "")
ALL = TREES | {"candc": CANDC, "renumbered": BOXER.replace("ccg(3", "ccg(2"), "supertagged": SUPERTAGGED}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="parses"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return TextFile(tmp_path / name)

    return save


@pytest.fixture
def labels_of(saved, tmp_path):
    def label(derivations, text=TEXT):
        return SpanLabels(
            Corpus(saved(text, "text"), str(tmp_path)),
            saved(derivations),
            supertagger=lambda sentences: [["X"] * len(words) for words in sentences],
            scratch=str(tmp_path),
        )

    return label


@pytest.mark.parametrize("name", TREES)
def test_every_format_gives_the_trees_and_heads_of_auto(saved, name):
    expected = list(read_auto(saved(AUTO)))
    assert list(read_auto(saved(TREES[name]))) == expected
    from_windows = gzip.compress(TREES[name].rstrip().replace("\n", "\r\n").encode("utf-16"))
    assert list(read_auto(saved(from_windows))) == expected
    assert read_any(saved(TREES[name])) == [expected[0], expected[2]]


@pytest.mark.parametrize(
    ("written", "spelled"),
    [
        ("t(,, ',', ',', ',', 'O', 'O')", ","),
        ("t(,,',',',',',','O','O')", ","),
        ("t( , , ',', ',', ',', 'O', 'O')", ","),
        ("t(',', ',', ',', ',', 'O', 'O')", ","),
        ("t(;, ',', ',', ',', 'O', 'O')", ";"),
        (r"t((s:dcl\np)/ (s:b\np), ',', ',', ',', 'O', 'O')", r"(S[dcl]\NP)/(S[b]\NP)"),
        (r"t((s\np)\ (s\np), ',', ',', ',', 'O', 'O')", r"(S\NP)\(S\NP)"),
        (r"t((s \ np) / np, ',', ',', ',', 'O', 'O')", r"(S\NP)/NP"),
    ],
)
def test_prolog_may_have_bare_commas_and_spaced_slashes(saved, written, spelled):
    prolog = rf"ccg(1, rp(s/ (s\np), t(n, 'a', 'a', 'NN', 'O', 'O'), {written}))."
    auto = rf"(<T S/(S\NP) 0 2> (<L N NN NN a N>) (<L {spelled} , , , {spelled}>) )"
    [found], [expected] = (list(read_auto(saved(text))) for text in (prolog, auto))
    assert (found.category, found.words) == (expected.category, expected.words)
    assert found.supertags == expected.supertags


def test_ccgbanks_stray_slash_is_dropped(saved):
    leaf = r"(<L (S[b]\NP)/NP VB VB buy (S[b]\NP)/NP>)"
    for tree in (leaf, rf"(<T (S[b]\NP)/NP 0 1> {leaf} )"):
        stray = tree.replace(r" (S[b]\NP)/NP ", r" ((S[b]\NP)/NP)/ ", 1)
        assert list(read_auto(saved(stray))) == list(read_auto(saved(tree)))


@pytest.mark.parametrize("tree", ["(<L N NN NN x N>)", "ccg(1, t(n, 'x', 'x', 'NN')).", "x|NN|N"])
def test_thousands_of_misfits_end_in_a_plain_error(cli, saved, tmp_path, tree):
    text, links, parses = (
        saved("a b\n" * 5000, "text"),
        saved("0-0\n" * 5000, "links"),
        saved(f"{tree}\n" * 5000),
    )
    corpus = "--source", text.path, "--target", text.path, "--alignment", links.path, "--tokenized"
    error = cli("train", *corpus, "--derivations", parses.path, "--out", tmp_path / "model", fails=True)
    assert "parses:1: the derivation is out of step with line 1" in error


@pytest.mark.parametrize("name", ALL)
def test_a_failed_sentence_keeps_its_place(labels_of, name):
    labels = labels_of(ALL[name])
    assert labels.failed == 1
    assert [labels.supertags(line, 0, 2) for line in (1, 2)] == [[("X", 1)] * 2, [("N", 1), ("LRB", 1)]]


@pytest.mark.parametrize("name", ["candc", "renumbered"])
def test_empty_lines_need_not_be_counted(labels_of, name):
    assert labels_of(ALL[name], "\n" + TEXT.replace("\n", "\n\n")).labels(5, 0, 2) == [("N", 2)]


@pytest.mark.parametrize(
    ("name", "line"),
    [("depccg", 8), ("candc", 8), ("jigg", 11), ("boxer", 13), ("one line", 1), ("supertagged", 5)],
)
def test_a_derivation_out_of_step_is_named_by_its_own_line(labels_of, name, line):
    with pytest.raises(TartibError, match=rf"parses:{line}: the derivation is out of step with line \d of"):
        labels_of(ALL[name], TEXT.replace("R&amp;D", "other"))


@pytest.mark.parametrize(
    ("name", "remedy", "mended"),
    [
        ("candc", "<ccg/>", CANDC.replace("</candc>", "<ccg/><ccg/></candc>")),
        ("boxer", r"ccg\(N, failed\)", BOXER + "ccg(4, failed).\nccg(5, failed).\n"),
        ("supertagged", "empty line", SUPERTAGGED + "\n\n"),
    ],
)
def test_failures_at_the_end_have_a_remedy_in_the_files_format(labels_of, name, remedy, mended):
    with pytest.raises(TartibError, match=f"parses: ends with no derivation.*{remedy}"):
        labels_of(ALL[name], TEXT + "a\nb\n")
    assert labels_of(mended, TEXT + "a\nb\n").failed == 3


@pytest.mark.parametrize("name", ["candc", "depccg", "boxer", "easyccg"])
def test_files_may_be_concatenated(labels_of, name):
    labels = labels_of(ALL[name] * 2, TEXT * 2)
    assert (labels.spanning, labels.failed) == (4, 2)


def test_supertagged_sentences_stay_whole_and_have_no_tree(saved, tmp_path):
    [sentence] = read_treebank(file := saved("#|N/N 1|N\n"))
    assert (sentence.words, list(map(str, sentence.supertags))) == (["#", "1"], ["N/N", "N"])
    assert next(read_auto(saved("a|DT|NP/N |||SYM|N\n", "bars"))).words == ["a", "||"]
    for train in (lambda: read_any(file), lambda: tartib.ccg_train(tmp_path / "out", treebank=[file.path])):
        with pytest.raises(TartibError, match="parses: holds supertags but no trees"):
            train()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nplain text\n", ":2: 'plain text' is not a derivation; give AUTO, the XML"),
        (DEPCCG.replace('cat="LRB"', 'cat="(N"'), r":8: '\(N' is not a category"),
        (DEPCCG.replace('word="here" ', ""), ":2: a <lf> of this derivation has no 'word'"),
        (DEPCCG.replace("R&amp;D", "R&D"), ":9: not well-formed XML"),
        (DEPCCG.replace("</candc>", ""), ":10: the XML is cut short"),
        ("<?xml version='1.0'?><html/>", ": XML with no derivations"),
        (JIGG.replace('child="11 12"', 'child="11 10"'), ":11: the node '10' is missing or used twice"),
        (BOXER.replace("'O'))).\n\n", "'O')).\n\n"), ":[0-9]+: (cannot read|this clause is cut short)"),
        (BOXER[: BOXER.index("  t(.")], ":4: this clause is cut short"),
        (BOXER.replace("t(pp", "t(pp/"), ":10: 'PP/' is not a category"),
        (EASYCCG.replace("w(3, 2", "w(3, 7"), r":10: no w\(3, 2, ...\)"),
        (SUPERTAGGED + "a|N\n", r":6: 'a\|N' is not word\|POS\|category"),
    ],
    ids=range(12),
)
def test_errors_name_the_line(saved, text, message):
    with pytest.raises(TartibError, match=f"parses{message}"):
        tartib.ccg_labels(saved(text).path, io.BytesIO(), threads=1)


@pytest.mark.parametrize("name", ALL)
def test_a_file_cut_anywhere_is_read_or_refused(saved, name):
    for size in range(0, len(ALL[name]), 3):
        try:
            assert len(list(read_auto(saved(ALL[name][:size])))) <= 3
        except TartibError as error:
            assert "parses" in str(error)


def test_labels_from_a_pipe(cli):
    assert cli("ccg", "labels", "-", "--threads", 1, stdin=JIGG).startswith(
        "0\t0\t1\tNP\n0\t0\t2\tS[dcl]/PP\n"
    )


@pytest.mark.parametrize(
    "name",
    ["depccg.xml", "depccg.jigg.xml", "depccg.prolog.pl", "easyccg.prolog.pl", "easyccg.extended.auto"],
)
def test_real_output_gives_the_labels_of_its_auto(shared, labels_of, name):
    folder = shared / "data/ccg/formats"
    lines = [tagged.words for tagged in read_auto(TextFile(folder / "input.stagged"))][:39]
    text = "".join(" ".join(words) + "\n" for words in lines)
    spans = [(n, i, j) for n, words in enumerate(lines) for j in range(len(words) + 1) for i in range(j)]
    found = []
    for file in (name, name.split(".")[0] + ".auto"):
        labels = labels_of((folder / file).read_bytes(), text)
        found.append([labels.labels(*span) for span in spans if span[2] - span[1] <= 7])
    assert found[0] == found[1]


def test_every_real_sample_is_read(shared):
    for path in (shared / "data/ccg/formats").rglob("*.*"):
        assert read_treebank(TextFile(path)), path


def test_training_on_xml_gives_the_tables_of_auto(saved, tmp_path):
    text, links = saved(TEXT, "text").path, saved("0-0 1-1 2-2 3-3\n0-0 1-1\n0-0 1-1\n", "links").path
    options = {"source": text, "target": text, "alignment": links, "tokenized": True, "reordering": "ccg"}
    tables = []
    for name, parses in (("auto", AUTO), ("xml", CANDC)):
        model = tartib.train(**options, derivations=saved(parses).path, out=tmp_path / name, threads=1)
        tables.append({path.name: list(TextFile(path).lines()) for path in model.glob("*table*.gz")})
    assert tables[0] == tables[1] and "|S[dcl]" in str(tables[1])
