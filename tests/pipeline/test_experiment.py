import subprocess
import sys
from pathlib import Path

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
