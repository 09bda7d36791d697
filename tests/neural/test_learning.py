"""The training loop, its optimiser and its files."""

import json
from dataclasses import replace

import numpy as np
import pytest

import tiny_networks

tiny_networks.require()

import safetensors.numpy
import torch

from moses_ext.errors import TartibError
from moses_ext.neural.dropout import dropout
from moses_ext.neural.examples import batches_by_length
from moses_ext.neural.learning import Run, Task, learn
from moses_ext.neural.muon import Muon
from moses_ext.neural.storage import reading_network, save_network

INPUTS = torch.randn(64, 4, generator=torch.Generator().manual_seed(1))


def error(network, rows, rate=0):
    return ((network(dropout(INPUTS[rows], rate))[:, 0] - INPUTS[rows, 0] * INPUTS[rows, 1]) ** 2).mean()


TASK = Task(
    make_network=lambda: torch.nn.Sequential(torch.nn.Linear(4, 32), torch.nn.ReLU(), torch.nn.Linear(32, 1)),
    epoch=lambda random: list(random.permutation(64).reshape(4, -1)),
    loss=lambda network, rows: error(network, rows, 0.01),
    held_out_loss=lambda network: float(error(network, slice(None))),
    epochs=50,
    learning_rate=0.05,
    weight_decay=0,
)


def learnt(folder, task=TASK, **changes):
    folder.mkdir(exist_ok=True)
    run = Run(seed=1, minutes=None, threads=1, checkpoints=folder, progress=lambda done, total: None)
    network, loss = learn(task, replace(run, **changes))
    return [each.tolist() for each in network.parameters()], loss


def test_an_interrupted_run_resumes_to_the_same_weights(tmp_path):
    whole = learnt(tmp_path / "whole")
    assert whole[1] < 0.05

    def interrupt(done, total):
        if done > 0.42 * total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        learnt(tmp_path / "cut", progress=interrupt)
    shown = []
    assert learnt(tmp_path / "cut", progress=lambda done, total: shown.append(done / total)) == whole
    assert shown[0] > 0.4
    assert learnt(tmp_path / "other", seed=2) != whole

    (tmp_path / "cut/checkpoint.safetensors").write_bytes(b"PK damaged")
    assert learnt(tmp_path / "cut") == whole


def test_it_stops_when_the_held_out_loss_has_long_risen_and_keeps_the_best(tmp_path):
    losses, seen = iter([3, 1, *range(2, 30)]), []

    def held_out_loss(network):
        seen.append([each.tolist() for each in network.parameters()])
        return next(losses)

    assert learnt(tmp_path, replace(TASK, held_out_loss=held_out_loss)) == (seen[1], 1)
    assert len(seen) == 8


def test_the_clock_compresses_the_schedule(tmp_path, monkeypatch):
    ticks, shown = iter(range(10**6)), []
    monkeypatch.setattr("moses_ext.neural.learning.time.perf_counter", lambda: next(ticks))  # a step a second
    learnt(tmp_path, minutes=1, progress=lambda done, total: shown.append(done / total))
    assert (len(shown), shown[-1]) == (60, 1)


def test_it_leaves_the_callers_random_numbers_alone(tmp_path):
    before = torch.get_rng_state()
    learnt(tmp_path)
    assert torch.equal(torch.get_rng_state(), before)


@pytest.mark.parametrize("shape", [(8, 24), (24, 8)])
def test_muon_moves_as_torchs_own_does(shape):
    if not hasattr(torch.optim, "Muon"):
        pytest.skip("needs a later torch")
    torch.manual_seed(1)
    ours, theirs = ([torch.nn.Parameter(torch.ones(shape)) for _ in range(2)] for _ in range(2))
    optimizers = [
        Muon(ours, 0.1, torch.float32),
        torch.optim.Muon(theirs, 0.5, 0.1, momentum=0.9, adjust_lr_fn="match_rms_adamw"),
    ]
    optimizers[0].param_groups[0]["lr"] = 0.5
    for _ in range(3):
        for one, other in zip(ours, theirs, strict=True):
            one.grad = torch.randn(shape)
            other.grad = one.grad.clone()
        for optimizer in optimizers:
            optimizer.step()
    assert torch.allclose(torch.stack(ours), torch.stack(theirs), atol=0.02)  # theirs is in bfloat16


def test_dropout_drops_its_share_at_every_place_and_keeps_the_mean():
    torch.manual_seed(1)
    dropped = dropout(torch.ones(20_000, 8), 0.25)
    assert (dropped == 0).float().mean(0).tolist() == pytest.approx([0.25] * 8, abs=0.01)
    assert float(dropped.mean()) == pytest.approx(1, abs=0.01)


def test_batches_hold_each_example_once_and_keep_to_their_size():
    random = np.random.default_rng(1)
    lengths = [tuple(pair) for pair in random.integers(1, 60, (2000, 2)).tolist()]
    batches = batches_by_length(range(2000), lengths, 600, random)
    assert sorted(example for batch in batches for example in batch) == list(range(2000))
    padded = [len(batch) * np.max([lengths[n] for n in batch], axis=0).sum() for batch in batches]
    assert max(padded) <= 600
    assert sum(padded) < 1.15 * np.sum(lengths)


def read(path, kind="net"):
    with reading_network(path, kind) as (settings, arrays):
        return settings, arrays["w"].tolist()


def test_no_damage_to_a_file_goes_unnoticed(tmp_path):
    path = tmp_path / "net.safetensors"
    save_network(path, "net", {"words": ["a"]}, {"w": np.arange(6, dtype=np.float16).reshape(2, 3)})
    whole, expected = path.read_bytes(), ({"words": ["a"]}, [[0, 1, 2], [3, 4, 5]])
    assert read(path) == expected
    for place in range(len(whole)):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]):
            path.write_bytes(damaged)
            with pytest.raises(TartibError, match=r"net\.safetensors: "):
                read(path)


def test_a_later_version_and_another_kind_are_told_apart(tmp_path):
    path = tmp_path / "net.safetensors"
    header = {"kind": "net", "format_version": 2}
    safetensors.numpy.save_file({"w": np.zeros(1)}, path, {"tartib": json.dumps(header)})
    with pytest.raises(TartibError, match="version 2; upgrade"):
        read(path)
    with pytest.raises(TartibError, match="is not Tartib's Transformer"):
        read(path, "Transformer")
