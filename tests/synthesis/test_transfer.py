import io
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.phrases.tables import TableOptions, table_files
from moses_ext.text import TextFile
from oracles.dependencies import is_projective, projective_heads
from oracles.phrase_tables import blocks, corpora, phrases, read_lines, save_sentences
from synth.dependency import Tree
from synth.transfer.conversion import convert_table
from synth.transfer.extraction import OPTION_TABLE, TransferOptions, write_options


def options(cohesive, filter, all_scores=False):
    tables = TableOptions(reordering=[], max_length=3)
    return TransferOptions(tables=tables, cohesive=cohesive, filter=filter, all_scores=all_scores)


def extract(folder, corpus, rng, transfer):
    sizes = [(words, len(words)) for _, words, _ in corpus]
    trees = [Tree(words, rng.choices("NV", k=n), projective_heads(rng, n), ["dep"] * n) for words, n in sizes]
    with table_files(folder, transfer.tables) as files:
        write_options(save_sentences(folder, corpus), trees, files, transfer)
    rows = []
    for line in read_lines(folder / OPTION_TABLE):
        source, target, scores, *_ = line.split(" ||| ")
        words, tags, heads, _ = zip(*(token.split("|") for token in target.split(" ")), strict=True)
        rows.append((source, " ".join(words), tags, [int(h) - 1 for h in heads], float(scores.split()[0])))
    return trees, rows


@given(corpora(5), st.randoms(use_true_random=True), st.sampled_from([0, 0.6]))
def test_options_are_the_cohesive_pairs_with_their_relative_frequencies(
    tmp_path_factory, corpus, rng, filter
):
    trees, rows = extract(tmp_path_factory.mktemp("table"), corpus, rng, options(True, filter))
    counts = Counter()
    for sentence, tree in zip(corpus, trees, strict=True):
        for block in blocks(sentence, 3):
            span = range(block[2], block[3] + 1)
            roots = [word for word in span if tree.heads[word] not in span]
            governors = {head for word, head in enumerate(tree.heads) if word not in span and head in span}
            if len(roots) == 1 and governors <= set(roots):
                counts[*phrases(sentence, block), roots[0] - span[0], tree.tags[roots[0]]] += 1
    expected = {}
    for key, count in counts.items():
        rivals = [n for other, n in counts.items() if other[0] == key[0]]
        if count >= filter * max(rivals):
            expected[key] = count / sum(rivals)
    found = {(f, e, heads.index(-1), tags[heads.index(-1)]): p for f, e, tags, heads, p in rows}
    assert len(found) == len(rows) and found == pytest.approx(expected, rel=1e-4)


@given(corpora(5), st.randoms(use_true_random=True))
def test_without_cohesion_every_pair_is_made_a_tree(tmp_path_factory, corpus, rng):
    _, rows = extract(tmp_path_factory.mktemp("table"), corpus, rng, options(False, 0))
    assert {row[:2] for row in rows} == {phrases(s, block) for s in corpus for block in blocks(s, 3)}
    assert all(heads.count(-1) == 1 and is_projective(heads) for _, _, _, heads, _ in rows)


def convert(tmp_path, text, transfer):
    def parse(words):
        return Tree(words, ["X"] * len(words), [-1] + [0] * (len(words) - 1), ["dep"] * len(words))

    (tmp_path / "pt").write_text(text)
    tree = Tree(["the", "red", "book"], ["DT", "JJ", "NN"], [2, 2, -1], ["det", "amod", "root"])
    convert_table(TextFile(tmp_path / "pt"), [tree], parse, transfer, out := io.BytesIO())
    return out.getvalue().decode().splitlines()


def test_a_users_table_gets_the_analyses_of_the_corpus_or_else_of_the_parser(tmp_path):
    table = (
        "红 书 ||| red book ||| 0.1 0.2 0.5 0.4 ||| 0-0 1-1 ||| 9 8 4\n"
        "红 书 ||| red tome ||| 0.1 0.2 0.3 0.4 2.718\n"
        "红 书 ||| the red ||| 0.1 0.2 0.2 0.4\n"
        "红 书 ||| red ||| 0.1 0.2 0.01 0.4\n"
        "红 书 ||| a very red book ||| 0.1 0.2 0.5 0.4\n"
    )
    assert convert(tmp_path, table, options(True, 0.1, all_scores=True)) == [
        f"红 书 ||| red|JJ|2|amod book|NN|0|root ||| 0.1 0.2 0.5 0.4 {math.exp(-1 / 4):g} ||| 0-0 1-1",
        f"红 书 ||| red|X|0|dep tome|X|1|dep ||| 0.1 0.2 0.3 0.4 {math.exp(-1 / 2):g} ||| 0-0 1-1",
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a ||| x ||| 0.5", "pt:2: expected four probabilities"),
        ("a ||| x ||| 1 1 nan 1", "pt:2: expected four probabilities"),
        ("a ||| x|N ||| 1 1 1 1", "pt:2: the words have factors"),
        ("a ||| x ||| 1 1 1 1 ||| 0-1", "pt:2: a link is outside"),
        ("a x", "pt:2: expected 'source"),
        ("", "pt: has no usable pair"),
    ],
)
def test_bad_tables(tmp_path, line, message):
    with pytest.raises(TartibError, match=message):
        convert(tmp_path, f"\n{line}\n", options(False, 0))
