import pytest

from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """The pairs that training gets from a file with this content, given as --parallel."""

    def pairs(data, source_lang=None, target_lang="en"):
        folder = tmp_path_factory.mktemp("parallel")
        (path := folder / "corpus").write_bytes(data if isinstance(data, bytes) else data.encode())
        sides = Bitext(None, None, path, source_lang, target_lang).add_to(Inputs("utf-8", folder))[:2]
        return list(zip(*(side.lines() for side in sides), strict=True))

    return pairs
