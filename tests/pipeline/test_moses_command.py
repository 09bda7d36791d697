"""`tartib-moses`, alone and beside the real `moses` on the same files."""

import math
import random
import re
from collections import Counter
from itertools import pairwise

import pytest
from sacrebleu import BLEU

from oracles.backoff import arpa_text

INI = """\
[distortion-limit]
4
[stack]
5000
[beam-threshold]
0
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TM0 num-features=2 path=pt input-factor=0 output-factor=0,1
LexicalReordering name=RO0 num-features=6 type=msd-bidirectional-fe input-factor=0 output-factor=0 path=ro
Distortion
KENLM name=LM0 factor=0 path=lm
[weight]
WordPenalty0= -0.71
PhrasePenalty0= 0.13
TM0= 0.23 0.19
RO0= 0.31 0.17 0.11 0.29 0.07 0.05
Distortion0= 0.043
LM0= 0.53
"""
OLD_INI = """\
[ttable-file]
0 0 0,1 2 pt
[ttable-limit]
2
[lmodel-file]
8 0 2 lm
[distortion-file]
0-0 msd-bidirectional-fe 6 ro
[weight-d]
0.043
0.31
0.17
0.11
0.29
0.07
0.05
[weight-l]
0.53
[weight-t]
0.23
0.19
[weight-w]
-0.71
[distortion-limit]
4
"""
TEXT = 'a b c d\n\nd q c\nb , a 7x c . d\n<seg id="9">c a b</seg>\n'
MARKED = """\
a <n translation="v w||x" prob="0.8||0.3">b</n> c
<n translation="y">a b</n> c d
a b <n english="z" prob="0.5" span="2-2"/> c
a b <wall/> c d a
d <zone> a b c </zone> a
<zone> a b <wall/> c d </zone> b a
a <zone> b <zone> c d </zone> a </zone> <wall/> b c
"""
MODEL_FILES = ["*.ini", "pt*", "sparse", "ro", "lm"]
NBEST = ["-n-best-list", "-", "5"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A model whose scores are irregular enough that no two derivations tie."""
    folder, rng = tmp_path_factory.mktemp("system"), random.Random(5)

    def numbers(count):
        return " ".join(f"{rng.uniform(0.05, 1):.4f}" for _ in range(count))

    pairs = {
        (source, " ".join(rng.choices("vwxyz", k=rng.choice([1, 1, 2])))): None
        for source in [*"aaabbbccdd,.", "a b", "a b", "b c", "c d", "a b c"]
    }
    table = [
        f"{f} ||| {' '.join(w + '|' + rng.choice('NV') for w in e.split())} ||| {numbers(2)} ||| "
        + " ".join(f"{rng.randrange(len(f.split()))}-{i}" for i in range(len(e.split())))
        for f, e in pairs
    ]
    ngrams = [(w,) for w in ["<unk>", "<s>", "</s>", *"vwxyz"]] + [
        (a, b) for a in ["<s>", *"vwx"] for b in "wxyz"
    ]
    files = {
        "moses.ini": INI,
        "old.ini": OLD_INI,
        "pt": "\n".join(table) + "\n",
        "pt.sparse": "".join(f"{line} ||| 1 1 1 ||| k{i % 3} 1 all 0.5\n" for i, line in enumerate(table)),
        "pt.tilde": re.sub(r"(?<=\w)\|", "~", "\n".join(table)) + "\n",
        "sparse": "TM0_k0 0.7\nTM0_k2 -0.4\n",
        "ro": "".join(f"{f} ||| {e} ||| {numbers(6)}\n" for f, e in pairs),
        "lm": arpa_text({n: (-round(rng.uniform(0.2, 2), 3), -0.25 * (n != ("</s>",))) for n in ngrams}),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def ours(cli, folder):
    def run(*switches, stdin=TEXT, fails=False):
        config = [] if "-f" in switches else ["-f", "moses.ini"]
        return cli(*config, *switches, program="tartib-moses", stdin=stdin, cwd=folder, fails=fails)

    return run


@pytest.fixture
def theirs(stock, folder):
    def run(*switches, stdin=TEXT):
        config = [] if "-f" in switches else ["-f", "moses.ini"]
        files = {"cwd": folder, "reads": MODEL_FILES, "writes": ["graph"]}
        return stock("bin/moses", *config, "-v", "0", *switches, stdin=stdin, **files)

    return run


def assert_same(found, expected):
    """To the last space, but for the last digits of fractions."""
    number = r"-?\d+\.\d+(?:e-\d+)?|-?\d+e-\d+|(?<==)-?\d+|(?<= )-?\d+(?=\s)"
    assert re.sub(number, "#", found) == re.sub(number, "#", expected)
    ours, theirs = ([float(text) for text in re.findall(number, output)] for output in (found, expected))
    assert ours == pytest.approx(theirs, abs=2e-3)


@pytest.mark.parametrize(
    "switches",
    [
        [],
        ["-t"],
        ["-tt"],
        ["-dl", "0", "-output-hypo-score"],
        ["--distortion-limit", "-1", "-search-algorithm", "1", "-cbp", "100000", "-cbd", "2"],
        ["-output-factors", "1", "0"],
        ["-report-all-factors"],
        ["-print-alignment-info"],
        ["-mp", *NBEST],
        ["-du", "-n-best-list", "-", "1"],
        ["-mu", "-unknown-word-prefix", "(", "-unknown-word-suffix", ")"],
        ["-max-phrase-length", "1", *NBEST],
        [*NBEST, "distinct"],
        [*NBEST, "-t", "-labeled-n-best-list", "false"],
        [*NBEST, "-include-segmentation-in-n-best", "-print-alignment-info-in-n-best"],
        ["-mbr"],
        ["-mbr", "-mbr-size", "20", "-mbr-scale", "0.1"],
        ["-show-weights"],
        ["-show-weights", "-feature-overwrite", "TM0 tuneable-components=1,0"],
        ["-weight-overwrite", "LM0= 0.21 TM0= x 0.83", *NBEST],
        ["-feature-overwrite", "TM0 table-limit=1", *NBEST],
        ["-feature-overwrite", "TM0 path=pt.sparse", "-weight-file", "sparse", "-output-hypo-score"],
        ["-feature-overwrite", "TM0 path=pt.tilde", "-fd", "~", "-output-factors", "0", "1"],
        ["-f", "old.ini", "-show-weights"],
        ["-f", "old.ini", *NBEST],
    ],
    ids=" ".join,
)
def test_switches_do_what_they_do_in_moses(ours, theirs, switches):
    expected = re.sub(r"\|lm=\(\S* ?", "", theirs(*switches))  # the n-gram report of -tt is left out
    assert_same(ours(*switches), expected)


@pytest.mark.parametrize("mode", ["exclusive", "inclusive", "constraint", "ignore"])
def test_markup_does_what_it_does_in_moses(ours, theirs, mode):
    def scores(run):
        lines = run("-xml-input", mode, "-n-best-list", "-", "300", stdin=MARKED).splitlines()
        return [int(line.split()[0]) for line in lines], [float(line.split()[-1]) for line in lines]

    (our_ids, our_scores), (their_ids, their_scores) = scores(ours), scores(theirs)
    assert our_ids == their_ids
    assert our_scores == pytest.approx(their_scores, abs=2e-3)
    assert_same(ours("-xi", mode, "-t", stdin=MARKED), theirs("-xi", mode, "-t", stdin=MARKED))


def test_sparse_scores_are_listed_as_in_moses(ours, theirs):
    def entries(run):
        output = run("-feature-overwrite", "TM0 path=pt.sparse", *NBEST)
        return [sorted(re.findall(r"TM0_\w+= (?!0 )\S+", line)) for line in output.splitlines()]

    assert entries(ours) == entries(theirs)
    assert any(entries(ours))


@pytest.mark.parametrize("kind", ["probing", "trie"])
def test_kenlm_binaries_score_as_their_arpa_file(ours, stock, folder, kind):
    stock("bin/build_binary", kind, "lm", kind, cwd=folder, reads=["lm"], writes=[kind])
    assert_same(ours(*NBEST, "-feature-overwrite", f"LM0 path={kind}"), ours(*NBEST))
    (folder / kind).write_bytes((folder / kind).read_bytes()[:200])
    assert f"{kind}: damaged or cut short" in ours("-feature-overwrite", f"LM0 path={kind}", fails=True)


def read_graph(text):
    return [dict(re.findall(r"(\w+)=((?<=out=).*|\S+)", line)) for line in text.splitlines()]


def test_the_search_graph_has_the_arcs_of_moses(ours, theirs, folder):
    def arcs(run):
        run("-output-search-graph", "graph", stdin="a b c\n")
        fields = ("stack", "covered", "out", "score", "transition", "fscore")
        graph = read_graph((folder / "graph").read_text())[1:]
        found = [
            ([arc[field].strip() for field in fields[:3]], [float(arc[field]) for field in fields[3:]])
            for arc in graph
        ]
        return sorted(found, key=lambda arc: (arc[0], arc[1][0]))

    for mine, expected in zip(arcs(ours), arcs(theirs), strict=True):
        assert mine[0] == expected[0]
        assert mine[1] == pytest.approx(expected[1], abs=2e-3)


def test_the_search_graph_holds_the_best_translation(ours, folder):
    score, *words = ours("-output-search-graph", "graph", "-output-hypo-score", stdin="a b c d\n").split()
    graph = {arc["hyp"]: arc for arc in read_graph((folder / "graph").read_text())}
    arc = max(
        (arc for arc in graph.values() if arc.get("back") == "0"),
        key=lambda a: float(a["score"]) + float(a["fscore"]),
    )
    path = [arc]
    while path[-1]["forward"] != "-1":
        path.append(graph[path[-1]["forward"]])
    assert " ".join(arc["out"] for arc in path).split() == words
    assert sum(float(arc["transition"]) for arc in path) == pytest.approx(float(score), abs=1e-3)


def test_lattice_mbr_maximises_the_expected_gain_over_all_derivations(ours):
    def ngrams(words):
        return [tuple(words[i : i + n]) for n in (1, 2, 3, 4) for i in range(len(words) - n + 1)]

    for line in ("a b c\n", "d a a\n", "c q b\n"):
        entries = [
            entry.split("|||") for entry in ours("-n-best-list", "-", "99999", stdin=line).splitlines()
        ]
        paths = [(entry[1].split(), math.exp(0.3 * float(entry[3]))) for entry in entries]
        posterior = Counter()
        for words, weight in paths:
            posterior.update(dict.fromkeys(ngrams(words), weight / sum(weight for _, weight in paths)))
        gains = {
            " ".join(words): sum(posterior[n] / (4 * 0.3 * 0.6 ** (len(n) - 1)) for n in ngrams(words))
            - len(words)
            for words, _ in paths
        }
        options = [
            "-lmbr-pruning-factor",
            "99999",
            "-mbr-size",
            "99999",
            "-mbr-scale",
            "0.3",
            "-lmbr-p",
            "0.3",
        ]
        assert ours("-lmbr", *options, stdin=line).strip() == max(gains, key=gains.get)
        assert ours("-lmbr", "-lmbr-pruning-factor", "1", stdin=line).strip() in gains


def test_mbr_maximises_expected_bleu(ours):
    bleu = BLEU(tokenize="none", smooth_method="add-k", effective_order=True)
    changed = 0
    for line in ("a b c d a\n", "d a a b c\n", "c c b a b\n"):
        listed = ours("-n-best-list", "-", "25", "distinct", stdin=line).splitlines()
        texts = {entry.split("|||")[1].strip(): math.exp(0.1 * float(entry.split()[-1])) for entry in listed}
        gains = {
            own: sum(p * bleu.sentence_score(own, [other]).score for other, p in texts.items())
            for own in texts
        }
        chosen = ours("-mbr", "-mbr-size", "25", "-mbr-scale", "0.1", stdin=line).strip()
        assert chosen == max(gains, key=gains.get)
        changed += chosen != next(iter(texts))
    assert changed


def test_files_of_output_line_up_with_the_input(ours, folder):
    (folder / "input").write_text(TEXT)
    best = ours("-i", "input", "-n-best-list", "nbest", "1", "-alignment-output-file", "links", stdin="")
    entries = [line.split(" ||| ") for line in (folder / "nbest").read_text().splitlines()]
    assert [entry[0] for entry in entries] == ["0", "1", "2", "3", "4"]
    assert [entry[1] for entry in entries] == best.splitlines()
    links = [line.split() for line in (folder / "links").read_text().splitlines()]
    assert [len(line) for line in links] == [len(line.split()) for line in best.splitlines()]


def test_walls_zones_and_given_translations_bind(ours):
    def orders(line, mode="ignore"):
        entries = ours(
            "-xi", mode, "-t", "-max-phrase-length", "1", "-n-best-list", "-", "5000", stdin=line + "\n"
        )
        return {"".join(re.findall(r"\|(\d)-", entry)) for entry in entries.splitlines()}

    assert orders("a b <wall/> c d") == {"0123", "1023", "0132", "1032"}
    assert orders("<zone> a b </zone> c") == {"012", "102", "201", "210"}
    assert orders("<zone> a <wall/> b </zone> c") == {"012", "201"}
    assert ours("-xi", "exclusive", stdin='<n translation="A &amp; B">a b</n>\n') == "A &amp; B \n"
    assert ours("-dl", "0", stdin="<wall/>\n") == "<wall/> \n"


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        ("a < b c > d", "a < b c > d"),
        ("a <3", "a <3"),
        ("a<3>b", "a <3> b"),
        ("a <!-- b --> c", "a <!-- b --> c"),
        ('a <x translation="v"/> b', "a b"),
    ],
)
def test_a_bracket_that_begins_no_tag_is_text(ours, line, plain):
    assert ours("-xi", "exclusive", stdin=f"{line}\n") == ours(stdin=f"{plain}\n")


def test_a_placeholder_gives_way_to_its_entity(ours):
    line, switches = 'a <ne entity="1 [2]">@n@</ne> b\n', ["-xi", "exclusive", "-dl", "0"]
    plain = ours(*switches, *NBEST, stdin="a @n@ b\n")
    assert ours(*switches, *NBEST, stdin=line) == plain
    assert ours(*switches, *NBEST, "-placeholder-factor", "2", stdin=line) == plain.replace("@n@", "1 [2]")
    switches += ["-placeholder-factor", "2", "-print-alignment-info", "-report-all-factors"]
    text, links = ours(*switches, stdin='<ne entity="1 2">d</ne>\n').split("|||")
    assert re.search(r"1\|([NV]) 2\|\1", text) and links.split() == [
        f"0-{j}" for j in range(len(text.split()))
    ]


def test_early_distortion_adds_only_the_last_jump_to_the_total(ours):
    entries = ours("-edc", "-t", "-n-best-list", "-", "200", stdin="a b c d\n").splitlines()
    for entry in entries:
        spans = [(int(start), int(last) + 1) for start, last in re.findall(r"\|(\d)-(\d)\|", entry)]
        jumps = sum(abs(after[0] - before[1]) for before, after in pairwise([(0, 0), *spans, (4, 4)]))
        assert float(re.search(r"Distortion0= (\S+)", entry)[1]) == -jumps
    assert len({re.search(r"Distortion0= \S+", entry)[0] for entry in entries}) > 2


def test_consensus_decoding_is_bleu_against_the_mean_counts_of_all_derivations(ours):
    def ngrams(words):
        return Counter(tuple(words[i : i + n]) for n in range(1, 5) for i in range(len(words) - n + 1))

    lines, chosen = ["a b c", "a a d", "b b b", "c d a", "d d"], []
    for line in lines:
        entries = [each.split("|||") for each in ours("-n-best-list", "-", "9999", stdin=line).splitlines()]
        masses = [(entry[1].split(), math.exp(0.5 * float(entry[3]))) for entry in entries]
        expected, total = Counter(), sum(mass for _, mass in masses)
        for words, mass in masses:
            expected.update({ngram: count * mass / total for ngram, count in ngrams(words).items()})

        def bleu(words, expected=expected):
            matches = [
                sum(c for g, c in (ngrams(words) & expected).items() if len(g) == n) for n in range(1, 5)
            ]
            precisions = [(m + (n > 0)) / (max(len(words) - n, 0) + (n > 0)) for n, m in enumerate(matches)]
            length = sum(count for ngram, count in expected.items() if len(ngram) == 1)
            return math.prod(precisions) ** 0.25 * math.exp(min(0, 1 - length / len(words)))

        chosen.append(" ".join(max((words for words, _ in masses), key=bleu)) + " \n")
    switches = ["-con", "-mbr-scale", "0.5", "-mbr-size", "9999", "-lmbr-pruning-factor", "9999"]
    assert ours(*switches, stdin="\n".join(lines)) == "".join(chosen) != ours(stdin="\n".join(lines))


def test_tags_can_have_other_brackets(ours):
    line = '{{n translation="q"}}a b{{/n}} <n>\n'
    assert ours("-dl", "0", "-xi", "exclusive", "-xml-brackets", "{{ }}", stdin=line) == "q <n> \n"


def test_switches_that_change_nothing_are_accepted(ours, folder):
    sections = "[description]\nUrdu to English\n[no-cache]\n[stack-diversity]\n0\n[mira]\nno\n"
    (folder / "more").write_text(sections + INI.replace("name=TM0", "name=TM0 cache-size=0"))
    assert ours("-f", "more", "-text-type", "test", "-minphr-memory", "-edt", "0.0", *NBEST) == ours(*NBEST)
    assert re.fullmatch(r"tartib-moses \d\S*\n", ours("--version"))


def test_lines_can_be_numbered_from_anywhere(ours):
    numbered = ours("-print-id", "-start-translation-id", "7", stdin="a\nb\n").splitlines()
    assert numbered == [f"{n} {line}" for n, line in enumerate(ours(stdin="a\nb\n").splitlines(), 7)]
    assert ours("-start-translation-id", "7", *NBEST, stdin="a\n").startswith("7 ||| ")


@pytest.mark.parametrize("toolkit", ["SRILM", "IRSTLM"])
def test_another_toolkits_line_runs_on_its_arpa_file(ours, folder, toolkit):
    """With so small a dictionary bound, IRSTLM takes nothing more from an unknown word."""
    (folder / toolkit).write_text(
        INI.replace("KENLM", f"{toolkit} order=2" + " dub=1" * (toolkit == "IRSTLM"))
    )
    assert ours("-f", toolkit, *NBEST) == ours(*NBEST)
    error = ours("-f", toolkit, "-feature-overwrite", "LM0 order=1", fails=True)
    assert "order 2 cannot be cut down to order=1" in error


def test_a_bad_line_is_reported_after_the_files_are_written(ours, folder):
    error = ours("-xi", "exclusive", "-n-best-list", "kept", "1", stdin="a\n<n> b\nc\n", fails=True)
    assert "standard input:2: <n> is never closed" in error
    assert len((folder / "kept").read_text().splitlines()) == 3


@pytest.mark.parametrize(
    ("switches", "stdin", "message"),
    [
        (["-mira"], "", "mira is not supported; remove it, or decode with Moses"),
        (["-sd", "1"], "", "stack-diversity is not supported"),
        (["-T", "details"], "", "translation-details is not supported"),
        (["-xb", "{{"], "", "tags need two brackets"),
        (["-inputtype", "2"], "", "inputtype 2 needs an InputFeature"),
        (["-stack", "many"], "", "-stack: 'many' is not allowed"),
        (["-n-best-list", "file"], "", "give FILE SIZE [distinct]"),
        (["-weight-overwrite", "LM7= 1"], "", "there is no feature LM7"),
        (["-weight-overwrite", "LM0_x= 1"], "", "there is no feature LM0_x"),
        (["-feature-overwrite", "LM7 path=lm"], "", "there is no feature LM7"),
        (["-feature", "PhraseDictionaryCompact path=pt"], "", "there is no file pt.minphr"),
        (["-i", "nowhere"], "", "nowhere: no such file"),
        (["-xi", "inclusive"], "a </n>\n", "input:1: </n> closes no tag"),
        (["-xi", "inclusive"], '<n translation="x" span="3-4"/> a\n', "a span ends after"),
        (["-xi", "inclusive"], '<n translation="x||y" prob="1">a</n>\n', "give one prob for each"),
        (["-xi", "inclusive"], '<ne entity="x">a b</ne>\n', "must hold one word"),
        (["-xi", "inclusive"], "<coord/>\n", "is not supported"),
    ],
)
def test_what_is_lacking_or_wrong_is_refused_by_name(ours, switches, stdin, message):
    assert message in ours(*switches, stdin=stdin, fails=True)
