import shutil

import pytest

import tartib
from moses_ext.errors import TartibError


@pytest.fixture(scope="module")
def lines(demo_corpus):
    return (demo_corpus / "test.ur").read_text().splitlines()[:20]


@pytest.fixture(scope="module")
def folder(demo_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deployed")
    source, target = ((demo_corpus / f"train.{end}").read_text().splitlines()[:300] for end in ("ur", "en"))
    target = [line.replace("girl", "Girl") for line in target]  # so that there is a recaser
    tartib.train(source=source, target=target, source_lang="ur", out=folder / "whole", threads=1)
    tartib.deploy(folder / "whole", out=folder / "exact", threads=1)
    tartib.deploy(folder / "whole", out=folder / "small", quantize=True, threads=1)
    return folder


def translations(model, lines):
    return [(each.text, each.score) for each in tartib.translate(model, lines)]


def size(model):
    return sum(path.stat().st_size for path in model.rglob("*.index"))


def test_it_has_only_indexes_and_translates_the_same(folder, lines):
    assert not [*(folder / "exact").glob("*table*.gz"), *(folder / "exact").glob("*.arpa.gz")]
    assert not list((folder / "exact").rglob("*.bin"))
    assert translations(folder / "exact", lines) == translations(folder / "whole", lines)


def test_a_quantised_one_is_smaller_and_nearly_the_same(folder, lines):
    assert size(folder / "small") < 0.8 * size(folder / "exact")
    exact, rounded = (translations(folder / name, lines) for name in ("exact", "small"))
    assert [score for _, score in rounded] == pytest.approx([score for _, score in exact], abs=0.5)
    assert sum(a[0] == b[0] for a, b in zip(exact, rounded, strict=True)) >= 18
    assert any(" Girl" in text for text, _ in rounded)


def test_it_can_be_tuned_and_deployed_again(folder, lines, demo_corpus, tmp_path):
    references = (demo_corpus / "test.en").read_text().splitlines()[: len(lines)]
    tartib.tune(folder / "small", lines, [references], max_iterations=2, out=tmp_path / "tuned", threads=1)
    tartib.deploy(tmp_path / "tuned", out=tmp_path / "again", threads=1)
    assert translations(tmp_path / "again", lines) == translations(tmp_path / "tuned", lines)


def test_export_asks_for_the_original(folder, tmp_path):
    with pytest.raises(TartibError, match="if its model is deployed, use the original"):
        tartib.export(folder / "small", decoder="moses", out=tmp_path / "stock")


@pytest.mark.parametrize("name", ["phrase-table.*.index", "reordering-table.ccg.index", "lm.arpa.index"])
def test_a_damaged_index_is_named(folder, lines, tmp_path, name):
    (path,) = shutil.copytree(folder / "exact", tmp_path / "model").glob(name)
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)
    with pytest.raises(TartibError, match=r"\.index: damaged"):
        translations(tmp_path / "model", lines)
