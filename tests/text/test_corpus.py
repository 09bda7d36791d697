import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.text import Corpus, TextFile, escape, protect, restore, split_words

PIECES = [*"|<>[]& \t\raی;", "|||", "<s>", "&amp;", "&#124;", "&#x7c;", "&#x26;", "&#x", "5b;"]
awkward_text = st.lists(st.sampled_from(PIECES)).map("".join)


def corpus_of(folder, data, name="text"):
    (folder / name).write_bytes(data)
    return Corpus(TextFile(folder / name), str(folder))


def test_only_spaces_and_tabs_split_words():
    assert split_words("  a\t\tb\u00a0c \u200b d\re\u2028f ") == ["a", "b\u00a0c", "\u200b", "d\re\u2028f"]


@given(awkward_text)
def test_protected_text_holds_no_syntax_and_comes_back_as_typed(text):
    words = split_words(protect(text))
    assert not any(set(word) & set("|<\r") or word.startswith("[") for word in words)
    assert words == [protect(word) for word in split_words(text)]
    assert restore(protect(text)) == text


@given(awkward_text)
def test_text_escaped_for_moses_needs_no_protection(text):
    escaped = escape(text).replace("\r", "")  # Moses' scripts delete control characters
    assert protect(escaped) == restore(escaped) == escaped


def test_a_corpus_has_one_sentence_for_each_line(tmp_path):
    corpus = corpus_of(tmp_path, "a  b\ta\r\n\n \n<s> ||| [x] NULL\nکتاب".encode())
    sentences = [[restore(word) for word in sentence] for sentence in corpus]
    assert sentences == [["a", "b", "a"], [], [], ["<s>", "|||", "[x]", "NULL"], ["کتاب"]]
    assert corpus[3][0] == protect("<s>")
    assert (len(corpus), corpus.word_count, corpus.name) == (5, 8, str(tmp_path / "text"))
    assert [path.name for path in tmp_path.iterdir()] == ["text"]


def test_an_empty_corpus(tmp_path):
    assert list(corpus_of(tmp_path, b"")) == []


def test_a_corpus_larger_than_its_buffers(tmp_path):
    sentences = [[f"w{number}", f"w{number % 7}"] for number in range(150_000)]
    corpus = corpus_of(tmp_path, "\n".join(map(" ".join, sentences)).encode())
    assert list(corpus) == sentences


def test_a_file_name_need_not_be_utf8(tmp_path):
    assert list(corpus_of(tmp_path, b"a\n", os.fsdecode(b"caf\xe9"))) == [["a"]]


def test_errors_cross_native_code(tmp_path):
    with pytest.raises(TartibError, match="text:2: "):
        corpus_of(tmp_path, b"a\n\xff\n")
    with pytest.raises(TartibError, match="absent: cannot make a scratch file"):
        Corpus(TextFile(tmp_path / "text"), str(tmp_path / "absent"))
