import shutil

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.plugins import finding
from synth.synthesis import target_tree
from tartib.plugins import JumpFeature, Reranker


class LateRoot(Reranker):
    list_size = 20

    def score(self, candidates):
        return [target_tree(candidate.translation).heads.index(-1) for candidate in candidates]


class Jumps(JumpFeature):
    pass


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(finding, "_registered", {"LateRoot": LateRoot, "Jumps": Jumps})


def with_plugin(model, folder, name):
    ini = shutil.copytree(model, folder / "model") / "moses.ini"
    ini.write_text(f"{ini.read_text()}[feature]\nPlugin name=P class={name}\n[weight]\nP= 50\n")
    return ini.parent


def test_a_reranker_chooses_among_the_trees(synthesis_model, held_out, tmp_path):
    lines = held_out[0][:5]
    lists = tartib.Translator(synthesis_model).translate_nbest(lines, 20, distinct=True)
    reranked = tartib.Translator(with_plugin(synthesis_model, tmp_path, "LateRoot")).translate_nbest(lines, 2)
    changed = 0
    for found, (best, _) in zip(lists, reranked, strict=True):
        scores = [each.score + 50 * target_tree(each).heads.index(-1) for each in found]
        assert best.score == pytest.approx(max(scores), abs=1e-2)
        changed += best.text != found[0].text
    assert changed


def test_other_kinds_are_refused(synthesis_corpus, synthesis_model, tmp_path):
    with pytest.raises(TartibError, match="synthesis has no feature Jumps"):
        tartib.Translator(with_plugin(synthesis_model, tmp_path, "Jumps"))
    with pytest.raises(TartibError, match="synthesis has no feature Jumps"):
        tartib.synth_train(**synthesis_corpus, features="Jumps", out=tmp_path / "new")
