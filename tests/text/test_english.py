import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.text import TextFile, escape, split_words, tokenize_english, unescape


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Mr. Khan doesn't pay $1,200.50 in the U.S.", "Mr. Khan does n't pay $ 1,200.50 in the U.S."),
        ("I can’t, WON'T and cannot.", "I ca n't , WO N'T and cannot ."),
        ("“It´s Sara's (new) bike…”", "\" It 's Sara 's ( new ) bike ... \""),
        ("we 'll see : they do n't like Ali ' s hat", "we 'll see : they do n't like Ali 's hat"),
        ("a|b <s> [x] [xy] 1<2 & &amp; |||", "a | b <s> [x] [ xy ] 1 < 2 & &amp; |||"),
        ("ｆｕｌｌ\u00a0ﬁne\tzero\u200bwidth\u200f\u2028so\u00adft\r", "full fine zerowidth soft"),
        (" \u200e ", ""),
    ],
)
def test_tokenizing(line, words):
    assert tokenize_english(line) == words.split()


@given(st.text())
def test_words_are_what_native_code_takes_for_words(line):
    words = tokenize_english(line)
    assert split_words(" ".join(words)) == " ".join(words).split() == words


@pytest.mark.parametrize("name", ["ur-en/devtest.en.0", "zh-en/devtest.en"])
def test_tokenizing_gives_the_prepared_corpora(shared, name):
    prepared = shared / "data" / name
    raw = TextFile(prepared.parent / "raw" / prepared.name).lines()
    ours = [escape(" ".join(tokenize_english(line))).lower() for line in raw]
    different = [
        line for line, theirs in zip(ours, TextFile(prepared).lines(), strict=True) if line != theirs
    ]
    assert all(re.search(r"&lt;/?\w+&gt;|&amp;#?\w+;", line) for line in different)  # we keep these whole


def test_escapes_are_those_of_moses():
    assert escape("&|<>'\"[] &amp;") == "&amp;&#124;&lt;&gt;&apos;&quot;&#91;&#93; &amp;amp;"
    assert unescape("&bar;&bra;&ket; &amp;lt; &nbsp;") == "|[] &lt; &nbsp;"


@given(st.lists(st.sampled_from([*"&|<>'\"[]; a", "amp", "&lt;", "&bar;", "#124"])).map("".join))
def test_unescape_undoes_escape(text):
    assert unescape(escape(text)) == text
    assert not re.search(r"""[|<>'"\[\]]""", escape(text))


def test_sacremoses_is_not_imported_until_it_is_needed():
    code = "import sys, moses_ext.text as t; t.unescape(t.escape('&')); sys.exit('sacremoses' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
