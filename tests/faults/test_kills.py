"""Each command is stopped before one of its file operations, and then run again."""

import random
import re
import shutil
import signal

import pytest

import tartib
from faults.victim import THOROUGH, run, snapshot
from moses_ext.errors import TartibError

CORPUS = "--source ur --target en --alignment align"
TUNE = "tune model --source ur --reference en --nbest 5 --max-iterations 2"
COMMANDS = {
    "retrain": f"train {CORPUS} --tokenized --reordering msd-fe --lm-order 2 --out model",
    "train": f"train {CORPUS} --tokenized --reordering none --lm-order 2 --out new",
    "tune": TUNE,
    "tune-out": f"{TUNE} --out new",
    "export": "export model --for moses --out new",
    "deploy": "deploy model --out new",
    "align": "align --source ur --target en --tokenized --out links.gz",
    "lm": "lm en --tokenized --out lm.arpa",
    "dep-train": "dep train --treebank en.conllu --epochs 1 --out parser",
    "synth-train": f"synth train {CORPUS} --tokenized --source-trees ur.conllu --target-trees en.conllu "
    "--epochs 2 --folds 2 --out new",
}
if THOROUGH:
    COMMANDS |= {
        "train-default": "train --source ur --target cased.en --out model",
        "decorate": f"decorate model/moses.ini {CORPUS} --derivations auto --out new",
        "ccg-train": "ccg train --treebank auto --epochs 1 --out parser",
        "order-train-phrase": "order train --system phrase --treebank en.conllu --out new",
        "order-train-ngram": "order train --system ngram --text en --out new",
        "order-train-transition": "order train --system transition --treebank en.conllu --epochs 2 --out new",
        "order-train-ccg": "order train --system ccg --treebank auto --epochs 2 --out new",
        "report": "inspect report model --out report.html",
    }
FAULTS = ["SIGKILL", "SIGTERM", "SIGINT", "ENOSPC"]


class Trial:
    """A command, with what it does when it is left alone."""

    def __init__(self, desk, name):
        self.desk, self.name, self.arguments = desk, name, [*COMMANDS[name].split()]
        self.pristine, self.before = shutil.copytree(desk, desk.with_name("pristine")), snapshot(desk)
        status, errors, self.operations = run(desk, self.arguments)
        assert status == 0, errors
        self.after = snapshot(desk)

    def disturb(self, **plan):
        shutil.rmtree(self.desk)
        shutil.copytree(self.pristine, self.desk)
        status, errors, _ = run(self.desk, self.arguments, **plan)
        if (fault := plan.get("fault", "")).startswith("SIG"):
            number = signal.Signals[fault]
            assert status in (-number, 128 + number), (plan, errors)
        elif status:
            assert status == 1, (plan, errors)
            assert re.fullmatch(r"tartib: .+: .*; .*(room|disk).*", errors.splitlines()[-1]), (plan, errors)
        self._check_nothing_is_lost_or_torn(plan)
        was_tuned = self.name == "tune" and not self._has(self.before, "model/moses.ini")
        status, errors, _ = run(self.desk, self.arguments)
        assert status == 0, (plan, errors)
        found = snapshot(self.desk)
        differing = {name for name in found | self.after if found.get(name) != self.after.get(name)}
        assert differing <= ({"model/moses.ini"} if was_tuned else set()), plan  # it is tuned further

    def _has(self, state, name):
        return (self.desk / name).read_bytes() == state[name]

    def _check_nothing_is_lost_or_torn(self, plan):
        found = {
            name: data for name, data in snapshot(self.desk).items() if not re.search(r"(^|/)\.|^tmp/", name)
        }
        for name, data in found.items():
            assert data in (self.before.get(name), self.after.get(name)), (plan, name)
        inis = [data for name, data in found.items() if name.startswith("model/moses.ini")]
        assert self.before["model/moses.ini"] in inis or self.name == "tune", plan
        for ini in (name for name in found if name.endswith(("/moses.ini", "/order.json"))):
            folder = ini.partition("/")[0]
            assert any(_model(found, folder) == _model(s, folder) for s in (self.before, self.after)), plan


def _model(state, folder):
    return {
        name: data for name, data in state.items() if name.startswith(f"{folder}/") and "/cache" not in name
    }


@pytest.mark.parametrize("name", COMMANDS)
def test_a_stopped_command_loses_nothing_and_resumes_to_the_same_bytes(desk, name):
    trial = Trial(desk, name)
    points = random.Random(name).sample(range(len(trial.operations)), len(trial.operations))
    if THOROUGH:
        plans = [("SIGKILL", at) for at in points[:20]] + [(f, at) for f in FAULTS[1:] for at in points[-5:]]
    else:
        plans = [("SIGKILL", points[0]), (FAULTS[1 + list(COMMANDS).index(name) % 3], points[1])]
    for fault, at in plans:
        trial.disturb(fault=fault, at=at)


def test_a_kill_between_any_two_moves_of_publishing(desk):
    trial = Trial(desk, "retrain")
    first = next(at for at, text in enumerate(trial.operations) if "rename" in text and ".moses.ini." in text)
    last = trial.operations.index("os.rename model/.unfinished/moses.ini")
    for at in range(first, len(trial.operations) if THOROUGH else last + 2):
        if THOROUGH or "rename" in trial.operations[at]:
            trial.disturb(fault="SIGKILL", at=at)


def test_a_stopped_update_leaves_a_model_that_works_and_can_be_run_again(desk):
    def model_score():
        return next(tartib.translate(desk / "model", [f"{line} {line}"])).score

    line, arguments = (desk / "ur").read_text().splitlines()[0], ["update", "model", "--parallel", "new.tsv"]
    (desk / "new.tsv").write_text(f"{line}\tsomething new\n")
    pristine, before = shutil.copytree(desk, desk.with_name("pristine")), model_score()
    status, errors, operations = run(desk, arguments)
    after, whole = model_score(), _model(snapshot(desk), "model")
    assert status == 0 and after != before, errors
    moves = [at for at, text in enumerate(operations) if text.startswith("os.rename model/")]
    for fault, at in zip(("SIGKILL", "ENOSPC", "SIGKILL"), moves[-3:], strict=True):
        shutil.rmtree(desk)
        shutil.copytree(pristine, desk)
        assert run(desk, arguments, fault=fault, at=at)[0] != 0
        assert model_score() == before
        assert run(desk, arguments)[0] == 0
        assert _model(snapshot(desk), "model") == whole


def test_a_half_published_model_is_refused_and_any_training_finishes_it_first(desk):
    trial = Trial(desk, "retrain")
    shutil.rmtree(desk)
    shutil.copytree(trial.pristine, desk)
    run(
        desk,
        trial.arguments,
        fault="SIGKILL",
        at=trial.operations.index("os.rename model/.unfinished/manifest.json"),
    )
    with pytest.raises(TartibError, match="if that was stopped, run it again"):
        tartib.translate(desk / "model", [])
    with pytest.raises(TartibError, match="absent: no such file"):
        tartib.train(parallel=desk / "absent", out=desk / "model")
    shutil.rmtree(desk / "model/.unfinished")
    assert _model(snapshot(desk), "model") == _model(trial.after, "model")


@pytest.mark.parametrize("name", COMMANDS if THOROUGH else ["retrain", "tune", "lm"])
def test_a_write_that_fails_half_way_is_named_and_resumed(desk, name):
    trial = Trial(desk, name)
    for size in [0, 100, 1000, 3000, 10_000, 100_000] if THOROUGH else [1000]:
        trial.disturb(largest_file=size)
