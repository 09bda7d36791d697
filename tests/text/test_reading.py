import bz2
import codecs
import gzip
import lzma
import os
import threading
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moses_ext.errors import TartibError
from moses_ext.text import TextFile, check_parallel, reading
from moses_ext.text._native import is_utf8

LINES = ["یہ ایک کتاب ہے", "", "我们 今天 去 学校", "  two  spaces\tand 😀 "]
TEXT = "".join(line + "\n" for line in LINES)
COMPRESSORS = {"gz": lambda data: gzip.compress(data, mtime=0), "xz": lzma.compress, "bz2": bz2.compress}
FORMS = {
    "clean": TEXT.encode(),
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16-le": codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
    "utf-16-be": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "no final newline": TEXT[:-1].encode(),
    "gz in two members": gzip.compress(TEXT.encode()[:5]) + gzip.compress(TEXT.encode()[5:]),
    "all at once": gzip.compress(TEXT[:-1].replace("\n", "\r\n").encode("utf-16")),
} | {name: compress(TEXT.encode()) for name, compress in COMPRESSORS.items()}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder")

    def save(data, encoding="utf-8", name="متن"):
        (folder / name).write_bytes(data)
        return TextFile(folder / name, encoding)

    return save


def error_of(file):
    with pytest.raises(TartibError) as caught:
        list(file.lines())
    assert "\n" not in str(caught.value)
    return str(caught.value).removeprefix(file.name)


def piped(folder, write):
    os.mkfifo(folder / "pipe")

    def feed():
        with (folder / "pipe").open("wb", buffering=0) as pipe:
            write(pipe)

    threading.Thread(target=feed, daemon=True).start()
    return TextFile(folder / "pipe")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_file(saved, form):
    assert list(saved(FORMS[form]).lines()) == LINES
    assert b"".join(saved(FORMS[form]).blocks()) == FORMS["clean"]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_from_a_pipe_that_trickles(tmp_path, form):
    def trickle(pipe):
        for byte in FORMS[form][:8]:
            pipe.write(bytes([byte]))
            time.sleep(0.003)
        pipe.write(FORMS[form][8:])

    assert list(piped(tmp_path, trickle).lines()) == LINES


def test_a_line_on_a_pipe_is_passed_on_before_the_next_is_written(tmp_path):
    answered = threading.Event()

    def converse(pipe):
        pipe.write(b"B\n")
        pipe.write(b"answered\n" if answered.wait(10) else b"ignored\n")

    lines = piped(tmp_path, converse).lines()
    assert next(lines) == "B"
    answered.set()
    assert list(lines) == ["answered"]


@pytest.mark.parametrize(
    "data", [b"", codecs.BOM_UTF8, *(compress(b"") for compress in COMPRESSORS.values())]
)
def test_an_empty_file_has_no_lines(saved, data):
    assert list(saved(data).lines()) == []


def test_text_may_begin_like_an_archive(saved):
    assert list(saved(b"BZh").lines()) == ["BZh"]
    assert list(saved(b"plain\n", name="misnamed.gz").lines()) == ["plain"]


def test_only_lf_ends_a_line(saved):
    line = "a\rb\u2028c\u2029d\x85e\ff\vg\x1ch"
    assert list(saved(f"{line}\n\n{line}".encode()).lines()) == [line, "", line]


@given(st.text("a\r\nی😀\u2028"), st.sampled_from(["utf-8", "utf-16", "gb18030"]), st.integers(1, 9))
def test_block_boundaries_may_fall_anywhere(saved, text, encoding, block_bytes):
    expected = [line.removesuffix("\r") for line in text.removesuffix("\n").split("\n")] if text else []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "_BLOCK_BYTES", block_bytes)
        file = saved(text.encode(encoding), encoding)
        assert list(file.lines()) == expected
        assert all(block.endswith(b"\n") for block in file.blocks())


def test_a_line_may_span_many_blocks(saved):
    line = "لفظ " * 1_000_000
    assert list(saved(f"a\n{line}\nb".encode()).lines()) == ["a", line, "b"]


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_an_archive_cut_anywhere_is_an_error(saved, suffix):
    for size in range(len(FORMS[suffix])):
        assert "cut short" in error_of(saved(FORMS[suffix][:size], name=f"cut.{suffix}"))


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_damaged_archive_is_an_error(saved, suffix):
    data = bytearray(FORMS[suffix])
    data[-7] ^= 0xFF
    assert "damaged" in error_of(saved(data))


@pytest.mark.parametrize(
    ("line", "encoding"),
    [
        ("وہ آج گھر پر تھا", "cp1256"),
        ("کتاب", "cp1256"),
        ("我们今天去学校。", "gb18030"),
        ("我们 今天 去 学校", "gb18030"),
        ("他們說話很慢。", "gb18030"),
        ("a naïve café owner", "cp1252"),
    ],
)
@pytest.mark.parametrize("lines_before", [0, 2, 300_000])
def test_a_legacy_encoding_is_named_and_can_then_be_read(saved, line, encoding, lines_before):
    data = ("ascii\n" * lines_before + line + "\n").encode(encoding)
    message = error_of(saved(data))
    assert message.startswith(f":{lines_before + 1}: ") and message.endswith(f"--encoding {encoding}")
    assert list(saved(data, encoding).lines())[-1] == line


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("text", ["plain words\n", TEXT])
def test_utf16_without_a_mark_is_not_mojibake(saved, text, encoding):
    assert encoding in error_of(saved(text.encode(encoding)))
    assert list(saved(text.encode(encoding), encoding).lines()) == text.splitlines()


def test_damaged_unicode_is_not_blamed_on_another_encoding(saved):
    for data in (TEXT.encode() + "ہے".encode()[:-1], TEXT.encode() + b"\xff" + TEXT.encode()):
        assert error_of(saved(data)).startswith(":5: ")
        assert "looks like" not in error_of(saved(data))
    assert error_of(saved(TEXT.encode("utf-16") + b"x")).startswith(":5: not valid utf-16")


def test_a_byte_order_mark_overrides_the_encoding(saved):
    assert list(saved(FORMS["bom"], "cp1256").lines()) == LINES


def test_missing_files_folders_and_unknown_encodings(tmp_path):
    assert "no such file" in error_of(TextFile(tmp_path / "absent"))
    assert "folder" in error_of(TextFile(tmp_path))
    for encoding in ("urdu", "hex"):
        with pytest.raises(TartibError, match=f"no encoding '{encoding}'"):
            TextFile("-", encoding)


def test_unequal_line_counts_name_both_files_and_both_counts():
    check_parallel({"a": 3, "b": 3})
    with pytest.raises(TartibError, match="c:3: has 2 lines, but a has 3"):
        check_parallel({"a": 3, "b": 3, "c": 2})


@given(
    st.lists(
        st.sampled_from(b"a\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xe1"),
        max_size=3,
    )
)
def test_the_quick_check_of_utf8_agrees_with_python(rest):
    for first in range(256):
        for data in (
            bytes([first, *rest]),
            bytes([first, *rest, 0x80]),
            bytes([first, *rest[:1], 0x80, 0x80]),
        ):
            assert is_utf8(data, 0, len(data)) == (data.decode(errors="ignore").encode() == data)
