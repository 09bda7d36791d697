"""A plug-in in a package of its own, used through the commands."""

import shutil

import pytest

SOURCE = '''
from tartib import plugins

class Favourite(plugins.Reranker):
    """Wants as few as possible of the commonest word."""

    weights = [-{weight}]

    def __init__(self, rank="0"):
        self.rank = int(rank)

    def train(self, corpus, path):
        words = [word for pair in corpus for word in pair.target]
        assert len(words) == sum(len(pair.target) for pair in corpus)
        path.write_text({choice})

    def load(self, path):
        self.word = path.read_text()

    def score(self, candidates):
        return [candidate.target.count(self.word) for candidate in candidates]
'''
COMMONEST = "sorted(set(words), key=lambda word: (-words.count(word), word))[self.rank]"


def write_package(folder, choice=COMMONEST, weight=100):
    (folder / "my_models.py").write_text(SOURCE.format(choice=choice, weight=weight))


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "site"
    (info := folder / "my_models-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: my_models\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[tartib.plugins]\nFavourite = my_models:Favourite\n")
    write_package(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    return folder


@pytest.fixture
def train(cli, demo_corpus, tmp_path):
    files = [f"--{role}={demo_corpus}/train.{end}" for role, end in [("source", "ur"), ("target", "en")]]
    command = ["train", *files, f"--alignment={demo_corpus}/train.align", "--tokenized", "--reordering=none"]
    return lambda out, *more, **options: cli(*command, "--out", tmp_path / out, *more, **options)


def test_an_entry_point_serves_every_command(cli, train, package, demo_corpus, tmp_path, monkeypatch):
    text = "".join((demo_corpus / "test.ur").read_text().splitlines(keepends=True)[:10])
    train("plain")
    train("model", "--feature", "Favourite rank=0")
    assert (tmp_path / "model/plugin.Favourite").read_text() == "the"
    plain, reranked = (cli("translate", tmp_path / name, stdin=text) for name in ("plain", "model"))
    assert reranked.split().count("the") < plain.split().count("the")
    assert "Favourite0" in cli("-f", tmp_path / "model/moses.ini", "-show-weights", program="tartib-moses")

    shutil.rmtree(package / "my_models-1.dist-info")
    error = cli("translate", tmp_path / "model", stdin=text, fails=True)
    assert "the plug-in Favourite is not installed" in error
    monkeypatch.setenv("TARTIB_PLUGINS", "my_models:Favourite")
    assert cli("translate", tmp_path / "model", stdin=text) == reranked


def test_an_edit_to_a_plugin_is_not_hidden_by_reuse(train, package, tmp_path):
    train("before", "--feature", "Favourite")
    write_package(package, choice='"edited"')
    train("after", "--feature", "Favourite")
    assert (tmp_path / "after/plugin.Favourite").read_text() == "edited"


def test_a_fault_in_training_names_the_plugin(train, package):
    write_package(package, choice="words[10**9]")
    error = train("model", "--feature", "Favourite", fails=True)
    assert "the plug-in Favourite raised IndexError" in error
    assert "my_models.py:" in error
