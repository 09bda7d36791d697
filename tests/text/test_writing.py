import bz2
import gzip
import lzma
import os
import threading
from pathlib import Path

import pytest

from moses_ext.errors import TartibError
from moses_ext.text import TextFile, write_atomically


def write(path, data=b"new\n"):
    with write_atomically(path) as stream:
        stream.write(data)


@pytest.mark.parametrize(
    ("suffix", "decompress"),
    [("", bytes), (".gz", gzip.decompress), (".xz", lzma.decompress), (".bz2", bz2.decompress)],
)
def test_the_suffix_chooses_the_compression(tmp_path, suffix, decompress):
    first, second = tmp_path / f"first{suffix}", tmp_path / f"second{suffix}"
    write(first)
    write(second)
    assert decompress(first.read_bytes()) == b"new\n"
    assert first.read_bytes() == second.read_bytes(), "the bytes depend on the name"
    assert sorted(tmp_path.iterdir()) == [first, second]


def test_zstandard_is_read_back(tmp_path):
    write(tmp_path / "file.zst")
    assert list(TextFile(tmp_path / "file.zst").lines()) == ["new"]


@pytest.mark.parametrize("name", ["file", "file.gz"])
def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, name):
    path = tmp_path / name
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), write_atomically(path) as stream:
        stream.write(os.urandom(1 << 20))
        assert path.read_bytes() == b"old"
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("file")
    write(tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "file").read_bytes() == b"new\n"


def test_a_pipe_is_written_in_place(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=write, args=[tmp_path / "pipe"], daemon=True).start()
    assert (tmp_path / "pipe").read_bytes() == b"new\n"
    assert (tmp_path / "pipe").is_fifo()


def test_the_longest_name_can_be_written(tmp_path):
    write(tmp_path / ("ی" * 127))
    assert [path.name for path in tmp_path.iterdir()] == ["ی" * 127]


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    for path in (tmp_path / "absent" / "file", tmp_path):
        with pytest.raises(TartibError, match=f"{path}: cannot be written"):
            write(path)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_not_overlooked():
    with pytest.raises(TartibError, match=r"/dev/full: .*No space"):
        write("/dev/full")


def test_compressed_bytes_do_not_depend_on_how_the_text_was_cut(tmp_path):
    text = b"".join(b"%d\n" % (number * number) for number in range(200_000))
    for size in (1000, 70_001, len(text)):
        with write_atomically(tmp_path / f"{size}.gz") as stream:
            stream.writelines(text[start : start + size] for start in range(0, len(text), size))
    (data,) = {path.read_bytes() for path in tmp_path.iterdir()}
    assert gzip.decompress(data) == text
