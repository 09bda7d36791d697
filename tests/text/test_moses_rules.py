import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sacremoses import MosesTokenizer

from moses_ext.text.moses_rules import split_unchanged

PIECES = [*"      ..,,-\"()!?:`'''éÉß語²٣ⓐ€\xa0\x01", "a", "A", "s", "No", "Mr", "word", "5", "U.S"]


@pytest.fixture(scope="module", params=["en", "de", "fr"])
def theirs(request):
    return MosesTokenizer(request.param)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
@example("No. 5 , No. A ,5 word. a word. A 5,")
@example(" ,5 a")
@example("word. é word. É No. ٣")
@example("a' 's 5' 'a ' ''")
def test_chunk_by_chunk_gives_the_words_of_the_whole_line(theirs, text):
    assert split_unchanged(text, theirs.lang) == theirs.tokenize(text, escape=False)
