import pytest

import tartib


@pytest.fixture(scope="session")
def sentence(demo_corpus):
    """The old man is drinking water on the roof."""
    return (demo_corpus / "test.ur").read_text().splitlines()[0]


@pytest.fixture(scope="session")
def raw_model(tmp_path_factory):
    """Of raw Chinese, without labels."""
    folder = tmp_path_factory.mktemp("raw")
    files = {
        "source": "我喝水。\n他喝茶。\n我吃饭。\n",
        "target": "I drink water.\nHe drinks tea.\nI eat rice.\n",
    }
    for role, text in files.items():
        (folder / role).write_text(text.replace("喝", " 喝 ").replace("吃", " 吃 "))
    (folder / "alignment").write_text("0-0 1-1 2-2 3-3\n" * 3)
    paths = {role: folder / role for role in (*files, "alignment")}
    reordering = "wbe-msd-bidirectional-fe"
    return tartib.train(**paths, out=folder / "model", reordering=reordering, lm_order=2, threads=1)
