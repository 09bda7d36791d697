import gzip
import json
import math
import shutil

import pytest

import tartib
from tartib import TartibError


def table_rows(path):
    return [line.split(" ||| ") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]


def test_a_phrase_has_the_scores_counts_and_labels_of_the_tables(demo_model):
    (row,) = (row for row in table_rows(demo_model / "phrase-table.gz") if row[0] == "چھت پر")
    (entry,) = tartib.inspect_phrase(demo_model, " چھت  پر ").entries
    assert (entry.target, entry.labels) == ("on the roof", {"ccg": [r"(S\NP)\(S\NP)"]})
    assert entry.scores == list(map(float, row[2].split())) and entry.count == float(row[4].split()[2])
    assert entry.score == pytest.approx(0.2 * sum(map(math.log, entry.scores)))
    chances = {row[1]: row[2] for row in table_rows(demo_model / "reordering-table.ccg.gz")}
    found = [p for way in entry.orientations["CcgReordering0"].values() for p in way.values()]
    assert found == pytest.approx(list(map(float, chances[r"(S\NP)\(S\NP)"].split())), rel=1e-4)


def test_the_best_entries_come_first_and_a_missing_phrase_gives_its_parts(demo_model, cli):
    found = tartib.inspect_phrase(demo_model, "پانی", top=2)
    assert [(e.target, *e.labels["ccg"]) for e in found.entries] == [("water", "N"), ("water", "NP")]
    assert found.total > 2
    assert tartib.inspect_phrase(demo_model, "چھت پر xyz پانی").parts == ["چھت پر", "پانی"]
    assert "on the roof" in cli("inspect", "phrase", demo_model, "چھت پر")


def test_labels_are_ranked_among_the_commonest(demo_model, cli):
    (swaps,) = tartib.inspect_labels(demo_model, top=5, among=20)
    chances = [row.orientations["backward"]["swap"] for row in swaps.ranked]
    assert chances == sorted(chances, reverse=True) and chances[-1] > swaps.prior["backward"]["swap"]
    assert [r"(S\NP)\(S\NP)"] in [row.labels for row in swaps.ranked]

    (commonest,) = tartib.inspect_labels(demo_model, among=1)[0].ranked
    (label,) = commonest.labels
    spelled = [
        [t.split("|")[1] for t in row[1].split()] for row in table_rows(demo_model / "phrase-table.ccg.gz")
    ]
    whole = [[label], *([f"{label}(", *[f"{label}+"] * n, f"{label})"] for n in range(6))]
    assert commonest.entries == sum(tags in whole for tags in spelled)
    # To rich, [dcl] would be markup.
    assert label == r"S[dcl]\NP" and label in cli("inspect", "labels", demo_model, "--among", 1)


@pytest.mark.parametrize("separator", [b"|||", b" |||  ", b"\t ||| "], ids=["tight", "wide", "tab"])
def test_the_spacing_of_a_table_does_not_change_its_labels(demo_model, separator, tmp_path):
    table = shutil.copytree(demo_model, tmp_path / "model") / "phrase-table.ccg.gz"
    table.write_bytes(gzip.compress(gzip.decompress(table.read_bytes()).replace(b" ||| ", separator)))
    everything = {"top": 10_000, "among": 10_000}
    assert tartib.inspect_labels(table.parent, **everything) == tartib.inspect_labels(
        demo_model, **everything
    )


def test_the_features_add_up_to_the_decoders_scores(demo_model, sentence):
    (expected,) = tartib.translate_nbest(demo_model, [sentence], 20, distinct=True)
    why = tartib.inspect_why(demo_model, sentence)
    for found, translation in zip((why.winner, why.rival), expected, strict=False):
        assert " ".join(found.words) == translation.text
        assert found.score == pytest.approx(translation.score, abs=1e-3)
    assert sum(why.leads.values()) == pytest.approx(expected[0].score - expected[1].score, abs=1e-3)
    assert why.leads["WordPenalty0"] == len(why.winner.words) - len(why.rival.words)


def test_a_given_rival_gets_its_best_derivation(demo_model, sentence):
    files = set(demo_model.rglob("*"))
    (listed,) = tartib.translate_nbest(demo_model, [sentence], 30, distinct=True)
    for translation in listed[::6]:
        why = tartib.inspect_why(demo_model, sentence, rival=translation.text)
        assert why.rival.score == pytest.approx(translation.score, abs=1e-3)
    far = "on the roof the old man water is drinking ."
    assert far not in [translation.text for translation in listed]
    why = tartib.inspect_why(demo_model, sentence, rival=far)
    assert " ".join(why.rival.words) == far and not why.unreached and why.leads["CcgReordering0"] > 1
    assert set(demo_model.rglob("*")) == files


def test_a_rival_that_cannot_be_built_is_said_to_be(demo_model, sentence, cli):
    rival = "the old <s> | cat is drinking water on the roof ."
    assert tartib.inspect_why(demo_model, sentence, rival=rival).unreached == rival
    assert "could not build" in cli("inspect", "why", demo_model, sentence, "--rival", rival)


def test_a_rival_may_be_typed_as_it_is_shown(demo_model, demo_corpus):
    source = (demo_corpus / "test.ur").read_text().splitlines()[14]
    why = tartib.inspect_why(demo_model, source, rival="ali 's mangoes are on the table .")
    assert why.rival.words[1] == "'s" and not why.unreached


def test_a_raw_model_takes_raw_text(raw_model):
    why = tartib.inspect_why(raw_model, "他 喝 水。", rival="He drinks water.")
    assert why.rival.words == ["he", "drinks", "water", "."] and not why.unreached
    assert tartib.inspect_phrase(raw_model, "茶。").entries[0].target == "tea ."
    with pytest.raises(TartibError, match="has no label model"):
        tartib.inspect_labels(raw_model)


def test_nothing_is_written_beside_a_users_own_ini(demo_model, sentence, tmp_path):
    ignored = shutil.ignore_patterns("cache", "manifest.json")
    folder = shutil.copytree(demo_model, tmp_path / "own", ignore=ignored)
    files = set(folder.rglob("*"))
    assert tartib.inspect_why(folder / "moses.ini", sentence, rival="water").winner.steps[0].expected
    assert set(folder.rglob("*")) == files


@pytest.fixture
def outputs(tmp_path):
    texts = {
        "a": "he reads a red book\nthe same\nwe water drink now\n",
        "b": "he reads a [bold]blue\x1b[31m book\nthe same\nwe drink water now\n",
        "reference": "he reads a red book\nthe same\nwe drink water now\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    return [tmp_path / name for name in texts]


def test_two_outputs_are_compared(outputs):
    a, b, reference = outputs
    found = tartib.inspect_diff(a, b, references=reference, tokenized=True, threads=1)
    assert (found.lines, found.differing, found.order_only, found.wins) == (3, 2, 1, (1, 1))
    assert (
        found.ngrams["red"] == (1, 0) and found.ngrams["drink water"] == (0, 1) and "he" not in found.ngrams
    )
    assert found.scores[0].bleu == tartib.score(a, reference, tokenized=True, threads=1).bleu
    by_line = {sentence.line: sentence for sentence in found.sentences}
    assert by_line[1].translations[0] == [("he reads a", False), ("red", True), ("book", False)]
    assert by_line[3].order_only and by_line[3].bleu[1] == pytest.approx(100)


def test_text_cannot_style_or_steer_the_terminal(outputs, cli):
    printed = cli("inspect", "diff", *outputs[:2], "--tokenized")
    assert r"he reads a [[bold]blue\x1b[31m] book" in printed and "\x1b" not in printed
    assert json.loads(cli("inspect", "diff", *outputs[:2], "--json"))["scores"] is None


def test_a_model_is_compared_with_a_file(demo_model, demo_corpus):
    source, reference = demo_corpus / "test.ur", demo_corpus / "test.en"
    texts = [t.text for t in tartib.translate(demo_model, source.read_text().splitlines(), threads=1)]
    wrong = sum(map(str.__ne__, texts, reference.read_text().splitlines()))
    found = tartib.inspect_diff(demo_model, reference, source=source, references=reference, threads=1)
    assert found.differing == wrong > 0 and found.wins == (0, wrong)


def test_bad_input_is_refused_with_a_remedy(demo_model, raw_model, outputs, tmp_path):
    a = outputs[0]
    (tmp_path / "short").write_text("one\n")
    damaged = shutil.copytree(demo_model, tmp_path / "damaged")
    (damaged / "phrase-table.ccg.gz").write_bytes(
        gzip.compress(b"x ||| y|N ||| 1 one\nz ||| y ||| 1 1 1 1\n")
    )
    for call, message in [
        (lambda: tartib.inspect_phrase(demo_model, " "), "phrase is empty"),
        (lambda: tartib.inspect_phrase(demo_model, "x", top=0), "--top cannot be 0"),
        (lambda: tartib.inspect_phrase(damaged, "x"), r"ccg.gz:1: expected 4 scores"),
        (lambda: tartib.inspect_phrase(damaged, "z"), r"ccg.gz:2: a word lacks factor 1"),
        (lambda: tartib.inspect_labels(damaged), r"ccg.gz:2: a word lacks factor 1"),
        (lambda: tartib.inspect_why(raw_model, "\u200b"), "sentence is empty"),
        (lambda: tartib.inspect_why(demo_model, "a\nb"), "several lines"),
        (lambda: tartib.inspect_why(demo_model, "\udcff"), "not valid UTF-8"),
        (lambda: tartib.inspect_why(tmp_path, "x"), "no finished model"),
        (lambda: tartib.inspect_labels(demo_model, orientation="up"), "give monotone or swap"),
        (lambda: tartib.inspect_diff(a, tmp_path / "short"), "short:2: has 1 lines"),
        (lambda: tartib.inspect_diff(a, demo_model), "give --source"),
        (lambda: tartib.inspect_diff(demo_model, raw_model, source=a), "takes other text"),
    ]:
        with pytest.raises(TartibError, match=message):
            call()
