import pytest

import tartib


def test_a_synthesis_model_is_explained(synthesis_model, held_out):
    source = held_out[0][0]
    (listed,) = tartib.translate_nbest(synthesis_model, [source], 5, distinct=True)
    why = tartib.inspect_why(synthesis_model, source, rival=listed[-1].text)
    assert why.winner.score == pytest.approx(listed[0].score, abs=1e-3) and "TargetSyntax0" in why.leads
    assert " ".join(why.rival.words) == listed[-1].text and why.rival.score >= listed[-1].score - 1e-3
    entry = tartib.inspect_phrase(synthesis_model, "چھت پر").entries[0]
    assert (entry.target, entry.labels) == ("on the roof", {"tags": ["IN", "DT", "NN"]})


def test_its_report_has_both_trees(synthesis_model, demo_corpus, tmp_path):
    out = tmp_path / "report.html"
    tartib.inspect_report(synthesis_model, out, source=demo_corpus / "test.ur", sentences=2, threads=1)
    page = out.read_text()
    assert page.count('aria-label="Dependency tree"') == 4 and ">det</text>" in page
    assert "no CCG derivations" in page
