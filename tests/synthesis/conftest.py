import pytest

import tartib
from synth.dependency import Tree, conllu_text


@pytest.fixture(scope="session")
def synthesis_corpus(demo_corpus, tmp_path_factory):
    """Options for `synth_train` on the demo corpus. In the source trees, each word depends on the next."""
    trees = tmp_path_factory.mktemp("trees") / "train.ur.conllu"
    sentences = map(str.split, (demo_corpus / "train.ur").read_text().splitlines())
    chains = (Tree(s, [word[-1] for word in s], [*range(1, len(s)), -1], ["dep"] * len(s)) for s in sentences)
    trees.write_text("".join(map(conllu_text, chains)))
    files = {"source": "train.ur", "target": "train.en", "alignment": "train.align"}
    options = {role: demo_corpus / name for role, name in files.items()}
    return options | {"source_trees": trees, "tokenized": True, "epochs": 2, "folds": 2}


@pytest.fixture(scope="session")
def synthesis_model(synthesis_corpus, tmp_path_factory):
    """Copy it before changing it."""
    return tartib.synth_train(**synthesis_corpus, out=tmp_path_factory.mktemp("synthesis") / "model")


@pytest.fixture(scope="session")
def held_out(demo_corpus):
    """Source lines and their references."""
    return [(demo_corpus / name).read_text().splitlines() for name in ("test.ur", "test.en")]
