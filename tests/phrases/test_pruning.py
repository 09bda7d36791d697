import json
import math
from collections import defaultdict
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tartib
from moses_ext.errors import TartibError
from moses_ext.phrases.pruning import TablePruning
from moses_ext.phrases.tables import TableOptions, train_tables
from oracles import phrase_tables as oracle
from oracles.phrase_tables import read_lines, save_corpus, save_sentences

BY_PAIR, BY_SOURCE = "wbe-msd-bidirectional-fe", "wbe-msd-bidirectional-f"


def significance(together, of_source, of_target, total):
    tail = sum(
        math.comb(of_source, k) * math.comb(total - of_source, of_target - k)
        for k in range(together, min(of_source, of_target) + 1)
    )
    return -math.log(Fraction(tail, math.comb(total, of_target)))


def survivors(table, instances, least_score, top_n, least_significance, spared):
    by_source = defaultdict(list)
    for line in table:
        source, target, scores, _, counts = line.split(" ||| ")[:5]
        scores = list(map(float, scores.split()))
        if scores[0] >= least_score:
            by_source[source].append((scores[2:], target, *map(int, counts.split())))
    for source, entries in by_source.items():
        entries.sort(key=lambda entry: entry[0], reverse=True)
        passed = [
            target
            for rank, (_, target, of_target, of_source, together) in enumerate(entries)
            if rank < dict(enumerate(spared)).get(source.count(" "), 0)
            or not least_significance
            or significance(together, of_source, of_target, instances) >= least_significance
        ]
        yield from ((source, target) for target in passed[:top_n])


@settings(max_examples=40)
@given(
    oracle.corpora(),
    st.sampled_from([0, 0.301]),
    st.sampled_from([None, 1, 2]),
    st.sampled_from([None, 1.234, "a+e", "a-e"]),
    st.lists(st.integers(0, 3), max_size=3),
)
def test_every_table_loses_the_same_pairs_and_no_score_changes(
    tmp_path_factory, corpus, least, top_n, test, spared
):
    folder = tmp_path_factory.mktemp("model")
    text, shared = save_sentences(folder, corpus), {"reordering": [BY_PAIR, BY_SOURCE], "extended": True}
    instances = train_tables(text, folder / "whole", TableOptions(**shared)).instances
    threshold = {"a+e": math.log(instances) + 0.001, "a-e": max(0, math.log(instances) - 0.001)}.get(
        test, test
    )
    table = read_lines(folder / "whole/phrase-table.gz")
    kept = set(survivors(table, instances, least, top_n, threshold, spared or [1]))
    spare = ",".join(map(str, spared)) if test and spared else None
    options = TableOptions(pruning=TablePruning(f"0:{least}", top_n, test, spare), **shared)
    if not kept:
        with pytest.raises(TartibError, match="pruning leaves no phrase pair"):
            train_tables(text, folder / "pruned", options)
        return
    assert train_tables(text, folder / "pruned", options).pairs == len(kept)
    for name in ("phrase-table", "phrase-table.extended", f"reordering-table.{BY_PAIR}"):
        whole = read_lines(folder / f"whole/{name}.gz")
        expected = [line for line in whole if tuple(line.split(" ||| ")[:2]) in kept]
        assert read_lines(folder / f"pruned/{name}.gz") == expected
    whole, sources = read_lines(folder / f"whole/reordering-table.{BY_SOURCE}.gz"), dict(kept)
    expected = [line for line in whole if line.split(" ||| ")[0] in sources]
    assert read_lines(folder / f"pruned/reordering-table.{BY_SOURCE}.gz") == expected


@pytest.mark.parametrize(("test", "pairs"), [("a-e", 3), ("a+e", 2)])
def test_the_two_thresholds_lie_on_either_side_of_a_pair_that_is_seen_once(tmp_path, test, pairs):
    corpus = save_corpus(tmp_path, "a b\nc\nd\n", "x\ny\nz\n", "0-0 1-0\n0-0\n0-0\n")
    assert (
        train_tables(corpus, tmp_path, TableOptions(pruning=TablePruning(significance=test))).pairs == pairs
    )


def test_a_default_model_prunes_a_large_corpus_unless_told_not_to_or_corrected(tmp_path, monkeypatch):
    monkeypatch.setattr("tartib.steps.pruning._LARGE_CORPUS", 9)
    corpus = {"source": ["a b c"] * 2 + ["d e f"], "target": ["u v w"] * 2 + ["x y z"]}
    corpus |= {"alignment": ["0-0 1-1 2-2"] * 3, "tokenized": True, "target_lang": "de"}

    def long_phrases(name, **options):
        table = read_lines(tartib.train(**corpus, **options, out=tmp_path / name) / "phrase-table.gz")
        return [source for line in table if (source := line.split(" ||| ")[0]).count(" ") == 2]

    assert long_phrases("default") == ["a b c"]
    assert json.loads((tmp_path / "default/manifest.json").read_text())["settings"]["significance"] == "a+e"
    assert long_phrases("whole", significance=0) == ["a b c", "d e f"]
    assert long_phrases("as-moses", reordering=BY_PAIR) == ["a b c", "d e f"]
    tartib.update(tmp_path / "default", source=["a e c"], target=["u y w"])
    assert "a e c" in long_phrases("default")
    monkeypatch.setattr("tartib.steps.pruning._LARGE_CORPUS", 10)
    assert long_phrases("small") == ["a b c", "d e f"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_score": "0.0001"}, "--min-score cannot be '0.0001'"),
        ({"min_score": "4:0.1"}, "a score from 0 to 3"),
        ({"min_score": "2:nan"}, "--min-score: 'nan'"),
        ({"top_n": 0}, "--top-n"),
        ({"significance": "a"}, "give a\\+e, a-e or a number"),
        ({"significance": "a+e", "spare": "1,x"}, "--spare: 'x'"),
        ({"spare": "2"}, "give that too"),
        ({"lm_prune": "1,1"}, "begin with 0 and never fall"),
        ({"lm_prune": [0, 2, 1]}, "begin with 0 and never fall"),
        ({"lm_prune": "0,x"}, "whole numbers"),
    ],
)
def test_bad_values_are_refused_before_any_work(tmp_path, options, message):
    with pytest.raises(TartibError, match=message):
        tartib.train(source=["a"], target=["x"], out=tmp_path / "model", **options)
    assert not (tmp_path / "model").exists()
