import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk.translate.phrase_based import phrase_extraction

from moses_ext.errors import TartibError
from moses_ext.phrases.tables import TableOptions, TableSummary, table_files, train_tables, write_tables
from oracles import phrase_tables as oracle
from oracles.phrase_tables import read_lines, save_corpus, save_sentences


def random_corpus(size):
    rng = random.Random(1)

    def sentence():
        length = rng.randint(1, 12)
        source, target = ([f"w{int(rng.paretovariate(0.4))}" for _ in range(length)] for _ in "fe")
        return source, target, {(min(length - 1, i + rng.randrange(2)), i) for i in range(length)}

    return [sentence() for _ in range(size)]


def contents(folder):
    return {path.name: read_lines(path) for path in folder.iterdir()}


def test_a_small_example(tmp_path):
    corpus = save_corpus(tmp_path, "a b c\n", "x y\n", "0-0 2-1\n")
    assert train_tables(corpus, tmp_path / "new" / "model") == TableSummary(instances=5, pairs=5)
    assert contents(tmp_path / "new" / "model") == {
        "lex.f2e": ["x a 1.0000000", "NULL b 1.0000000", "y c 1.0000000"],
        "lex.e2f": ["a x 1.0000000", "b NULL 1.0000000", "c y 1.0000000"],
        "phrase-table.gz": [
            "a b c ||| x y ||| 1 1 1 1 ||| 0-0 2-1 ||| 1 1 1 ||| |||",
            "a b ||| x ||| 0.5 1 1 1 ||| 0-0 ||| 2 1 1 ||| |||",
            "a ||| x ||| 0.5 1 1 1 ||| 0-0 ||| 2 1 1 ||| |||",
            "b c ||| y ||| 0.5 1 1 1 ||| 1-0 ||| 2 1 1 ||| |||",
            "c ||| y ||| 0.5 1 1 1 ||| 0-0 ||| 2 1 1 ||| |||",
        ],
        "reordering-table.wbe-msd-bidirectional-fe.gz": [
            "a b c ||| x y ||| 0.6 0.2 0.2 0.6 0.2 0.2",
            "a b ||| x ||| 0.6 0.2 0.2 0.6 0.2 0.2",
            "a ||| x ||| 0.6 0.2 0.2 0.2 0.2 0.6",
            "b c ||| y ||| 0.6 0.2 0.2 0.6 0.2 0.2",
            "c ||| y ||| 0.2 0.2 0.6 0.6 0.2 0.2",
        ],
    }


@given(oracle.corpora(), st.integers(1, 7))
def test_lexical_and_phrase_tables_equal_brute_force(tmp_path_factory, corpus, limit):
    folder = tmp_path_factory.mktemp("model")
    train_tables(save_sentences(folder, corpus), folder, TableOptions(reordering=[], max_length=limit))
    assert read_lines(folder / "phrase-table.gz") == oracle.phrase_table(corpus, limit)
    for name, text in {"lex.f2e": corpus, "lex.e2f": oracle.mirrored(corpus)}.items():
        expected = [f"{word} {other} {p}" for (word, other), p in oracle.lexical_table(text).items()]
        assert sorted(read_lines(folder / name)) == sorted(expected)


@settings(max_examples=15)
@given(oracle.corpora(longest=9), st.integers(1, 4))
def test_every_reordering_model_equals_brute_force(tmp_path_factory, corpus, limit):
    folder = tmp_path_factory.mktemp("model")
    options = TableOptions(reordering=oracle.ALL_MODELS, max_length=limit)
    train_tables(save_sentences(folder, corpus), folder, options)
    for name, expected in oracle.reordering_tables(corpus, limit).items():
        assert read_lines(folder / f"reordering-table.{name}.gz") == expected, name


@given(oracle.corpora())
def test_the_pairs_are_those_of_nltk(tmp_path_factory, corpus):
    # With no limit in effect: nltk applies its own to one side only.
    folder = tmp_path_factory.mktemp("model")
    train_tables(save_sentences(folder, corpus), folder, TableOptions(reordering=[]))
    fields = [line.split(" ||| ") for line in read_lines(folder / "phrase-table.gz")]
    assert {(f, e): int(counts.split()[2]) for f, e, _, _, counts, _ in fields} == Counter(
        (f, e)
        for source, target, links in corpus
        for _, _, f, e in phrase_extraction(" ".join(source), " ".join(target), list(links))
    )


@pytest.mark.parametrize(("threads", "memory"), [(1, "2K"), (3, "30K"), (5, "1G")])
def test_threads_and_memory_change_nothing(tmp_path, threads, memory):
    corpus = save_sentences(tmp_path, random_corpus(600))
    common = {"reordering": ["hier-mslr-bidirectional-fe", "msd-f"], "smoothing": "kneser-ney"}
    train_tables(corpus, tmp_path / "a", TableOptions(threads=1, **common))
    train_tables(corpus, tmp_path / "b", TableOptions(threads=threads, memory=memory, **common))
    for path in (tmp_path / "a").iterdir():
        assert (tmp_path / "b" / path.name).read_bytes() == path.read_bytes(), path.name


def test_counts_past_a_million_are_rounded_as_in_moses(tmp_path):
    words, links = "a " * 1_000_007, " ".join(f"{i}-{i}" for i in range(1_000_007))
    corpus = save_corpus(tmp_path, f"{words}\na\n", f"{words}\nb\n", f"{links}\n0-0\n")
    train_tables(corpus, tmp_path, TableOptions(reordering=["hier-msd-fe"], max_length=1))
    assert read_lines(tmp_path / "phrase-table.gz") == [
        "a ||| a ||| 1 1 1 0.999999 ||| 0-0 ||| 1.00001e+06 1.00001e+06 1.00001e+06 ||| |||",
        "a ||| b ||| 1 1 9.9999e-07 1e-06 ||| 0-0 ||| 1 1.00001e+06 1 ||| |||",
    ]


def test_kneser_ney_falls_back_on_a_tiny_corpus(tmp_path, caplog):
    corpus = save_corpus(tmp_path, "a\n" * 10, "x\ny\n" * 5, "0-0\n" * 10)
    train_tables(corpus, tmp_path, TableOptions(smoothing="kneser-ney"))
    assert caplog.text.count("Kneser-Ney") == 1
    assert read_lines(tmp_path / "phrase-table.gz")[0].startswith("a ||| x ||| 1 1 0.5 0.5 |||")


def test_words_that_look_like_syntax_are_ordinary(tmp_path):
    source, target = "NULL ||| [x] gap\n&#x4e;ULL\n", "NULL <s> &amp;\nUNK\n"
    train_tables(save_corpus(tmp_path, source, target, "0-0 1-1 2-2\n0-0\n"), tmp_path)
    assert read_lines(tmp_path / "lex.f2e") == [
        "&#x4e;ULL &#x4e;ULL 1.0000000",
        "&#x3c;s> &#x7c;&#x7c;&#x7c; 1.0000000",
        "&amp; &#x5b;x] 1.0000000",
        "NULL gap 1.0000000",
        "UNK &#x26;#x4e;ULL 1.0000000",
    ]
    table = read_lines(tmp_path / "phrase-table.gz")
    assert "NULL ||| NULL ||| 1 1 1 1 ||| 0-0 ||| 1 1 1 ||| |||" in table
    assert all(line.count("|") == 18 for line in table)


@pytest.mark.parametrize(
    "texts", [("", "", ""), ("a\n", "x\n", "\n"), ("\n", "x\n", "\n"), ("a " * 8, "x", "0-0 7-0")]
)
def test_a_corpus_without_phrase_pairs_changes_no_file(tmp_path, texts):
    (tmp_path / "model").mkdir()
    (tmp_path / "model" / "lex.f2e").write_text("old\n")
    with pytest.raises(TartibError, match=r"train\.links: no phrase pair of up to 7 words"):
        train_tables(save_corpus(tmp_path, *texts), tmp_path / "model")
    assert contents(tmp_path / "model") == {"lex.f2e": ["old"]}


def test_a_failed_write_stops_every_thread(tmp_path):
    class FullDisk:
        room = 400_000  # for the lexical tables, but not for the first block of the others

        def write(self, data):
            self.room -= len(data)
            if self.room < 0:
                raise OSError("no space left")

    corpus = save_sentences(tmp_path, random_corpus(1500))
    options = TableOptions(threads=4, memory="100K")
    with pytest.raises(OSError, match="no space left"), table_files(tmp_path / "model", options) as files:
        files.create = lambda _: FullDisk()
        write_tables(corpus, files, options, None)


def test_a_folder_that_cannot_be_made(tmp_path):
    with pytest.raises(TartibError, match="cannot be written"):
        train_tables(save_corpus(tmp_path, "a", "x", "0-0"), tmp_path / "train.f")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_length": 0}, "from 1 to 100"),
        ({"max_length": 101}, "from 1 to 100"),
        ({"smoothing": "laplace"}, "good-turing or kneser-ney"),
        ({"reordering": ["msd"]}, "conditioning"),
        ({"threads": 0}, "threads"),
        ({"memory": "lots"}, "amount of memory"),
    ],
)
def test_options_are_checked_when_made(options, message):
    with pytest.raises(TartibError, match=message):
        TableOptions(**options)
