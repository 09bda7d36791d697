import subprocess
import sys
from pathlib import Path

import pytest
import sacrebleu

SCRIPT = Path(__file__).parents[2] / "scripts/bench/reordering.py"


def test_the_reordering_experiment_runs_and_resumes(demo_corpus, tmp_path):
    held_out = [demo_corpus / "test.ur", demo_corpus / "test.en"]
    command = [sys.executable, SCRIPT, tmp_path, "--dev", *held_out, "--test", *held_out, "--runs", "2"]
    command += ["--system", "monotone", "--distortion-limit 0", "--system", "free", "--distortion-limit 10"]
    command += ["--", "--source", demo_corpus / "train.ur", "--target", demo_corpus / "train.en"]
    command += ["--tokenized", "--reordering", "none"]

    first = subprocess.run(command, capture_output=True, text=True, check=True)
    assert first.stderr.count("Tuning ") == 4
    rows = [[cell.strip() for cell in line.split("|")] for line in first.stdout.splitlines()]
    tables = [(row, rows[index + 1]) for index, row in enumerate(rows) if row[1:2] == ["BLEU"]]
    assert len(tables) == 2
    for baseline, other in tables:
        assert (baseline[2:4], other[2:4]) == (["monotone", "2"], ["free", "2"])
        assert float(other[4]) > float(baseline[4]) + 10

    second = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Tuning " not in second.stderr
    assert second.stdout == first.stdout


def test_the_gain_by_size_is_the_difference_in_bleu_at_each_size(demo_model, demo_corpus, tmp_path):
    reference = (demo_corpus / "test.en").read_text().splitlines()
    backwards = [" ".join(line.split()[::-1]) for line in reference]
    (tmp_path / "models").mkdir()
    (tmp_path / "models/CCG+LR").symlink_to(demo_model)
    for name, lines in ("LR", backwards), ("CCG+LR", reference):
        (tmp_path / f"{name}.best.1").write_text("".join(f"{line}\n" for line in lines))
    figure = tmp_path / "gain.svg"
    command = [sys.executable, SCRIPT.with_name("gain_by_size.py"), figure]
    command += ["--corpus", "Demo", demo_corpus / "test.en", tmp_path]

    table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    name, pairs, baseline, gain, _ = table.splitlines()[-1].strip("| ").split(" | ")
    expected = sacrebleu.corpus_bleu(backwards, [reference], tokenize="none").score
    assert name == "Demo"
    assert int(pairs.replace(",", "")) == (demo_corpus / "train.en").read_text().count("\n")
    assert (float(baseline), float(gain)) == pytest.approx((expected, 100 - expected), abs=0.01)
    assert "BLEU added by CCG labels" in figure.read_text()
