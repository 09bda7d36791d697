"""The subtitles are model-written."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moses_ext.errors import TartibError

TIMES = "00:00:01,000 --> 00:00:02,500"


def cue(text, number=1):
    return f"{number}\n{TIMES}\n{text}\n\n"


@pytest.mark.parametrize(
    ("text", "sent", "expected"),
    [
        ("we\nwent home to bed", ["we went home to bed"], "WE WENT\nHOME TO BED"),
        ("- yes, and\nwhy not?\n-no", ["yes, and why not?", "no"], "- YES, AND\nWHY NOT?\n-NO"),
        ("<i>- yes\n- no</i>", ["yes", "no"], "<i>- YES\n- NO</i>"),
        ("{\\an8}<i>far\naway</i>", ["far away"], "{\\an8}<i>FAR\nAWAY</i>"),
        ("it is\n-5 now", ["it is -5 now"], "IT IS\n-5 NOW"),
        ('<font color="red">a b</font> c\nd e f', None, '<font color="red">A B</font> C\nD E F'),
        ("tom & jerry <3", ["tom & jerry <3"], "TOM & JERRY <3"),
        ("one\n\ntwo", ["one", "two"], "ONE\n\nTWO"),
        ("1984", [], "1984"),
        ("", [], ""),
    ],
)
def test_a_cue(translated, text, sent, expected):
    assert translated("srt", cue(text) + cue("♪", 7)) == cue(expected) + cue("♪", 7)
    assert sent is None or translated.sent == sent


@pytest.mark.parametrize(
    ("translation", "expected"),
    [("我今天想去图书馆，看书。", "我今天想去图\n书馆，看书。"), ("Oui ?", "Oui ?"), ("", "a\nb")],
)
def test_wrapping(translated, translation, expected):
    assert translated("srt", cue("a\nb"), lambda line: translation) == cue(expected)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_files_as_they_are_saved(translated, end):
    file = f"\ufeff\n1 \n{TIMES} X1:4 y2:5\nabc\ndef\n2\n0:00:03.1-->0:00:04.2\nghi\n\n\n{TIMES}\njkl"
    expected = re.sub("[a-l]", lambda found: found[0].upper(), file)
    assert translated("srt", file.replace("\n", end)) == expected.replace("\n", end)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("WEBVTT\n\n" + cue("a"), "in.srt:1: this is not the start of a SubRip cue"),
        (cue("a") + "2\nb\n", "in.srt:6: cue 2 has no times"),
        (cue("a") + "00:00:03,000 -> 00:00:04,000\nb\n", "in.srt:5: the times are ill formed"),
    ],
)
def test_errors_name_the_line(translated, file, message):
    with pytest.raises(TartibError, match=message):
        translated("srt", file)


LINES = st.lists(st.sampled_from(["a", "bc d", " ", "- ", "<i>", "</i>", "{\\an8}", "很", "?"]), max_size=6)
CUES = st.lists(LINES.map(lambda parts: "".join(parts) + "x"), min_size=1, max_size=3).map("\n".join)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(CUES, max_size=3))
def test_cues_keep_their_numbers_times_and_characters(translated, texts):
    file = "".join(cue(text, number) for number, text in enumerate(texts))
    assert translated("srt", file, str) == file
    cues = translated("srt", file).split("\n\n")[:-1]
    for number, (text, result) in enumerate(zip(texts, cues, strict=True)):
        assert result.startswith(f"{number}\n{TIMES}\n")
        lines = result.split("\n")[2:]
        assert all(map(str.strip, lines)) and len(lines) <= len(text.split("\n"))
        assert "".join("".join(lines).lower().split()) == "".join(text.split())
        assert "x" not in result
