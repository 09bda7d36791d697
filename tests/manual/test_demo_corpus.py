import pytest

import tartib


def test_the_copy_of_the_corpus_replaces_no_file_of_the_users(demo_corpus, tmp_path):
    (tmp_path / "train.en").write_text("mine\n")
    with pytest.raises(tartib.TartibError, match=r"train\.en: exists, and is not the demo's"):
        tartib.demo(corpus=tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine\n"]
    with pytest.raises(tartib.TartibError, match="cannot be made a folder"):
        tartib.demo(corpus=tmp_path / "train.en")

    (tmp_path / "train.en").write_bytes((demo_corpus / "train.en").read_bytes())
    tartib.demo(corpus=tmp_path)
    assert (tmp_path / "test.ur").read_bytes() == (demo_corpus / "test.ur").read_bytes()
