import tarfile
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def stored_model(tmp_path_factory):
    """Gives the path of a tiny model of a kind in promises/stored. Copy it before changing it."""
    root = tmp_path_factory.mktemp("stored")

    def unpack(kind):
        if not (root / kind).exists():
            with tarfile.open(Path(__file__).parents[1] / f"promises/stored/{kind}.1.tar.xz") as archive:
                archive.extraction_filter = getattr(tarfile, "data_filter", None)  # since Python 3.11.4
                archive.extractall(root / kind)
        return root / kind / "model"

    return unpack
