"""The training loop of all torch networks: seeded, resumable, and ended by held-out loss or by the clock."""

import copy
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np
import torch
from torch import Tensor, nn

from moses_ext.errors import TartibError
from moses_ext.neural.devices import (
    best_device,
    cache_few_kernels,
    fastest_type,
    freed_memory_kept,
    torch_threads,
)
from moses_ext.neural.muon import Muon
from moses_ext.neural.storage import reading_network, save_network
from moses_ext.resources import thread_count
from moses_ext.stopping import check_stopped

_log = logging.getLogger(__name__)

_CHECKPOINT = "checkpoint"
_ROUNDS = 20  # each ends with a checkpoint
_PATIENCE = 6  # rounds without a better held-out loss
_WARM_UP = 0.03  # the share of training during which the learning rate rises
_AVERAGED = 0.04  # about the share of training that the averaged weights look back over
_AVERAGE_EVERY = 4  # steps

Batch = TypeVar("Batch")
Network = TypeVar("Network", bound=nn.Module)


@dataclass(frozen=True, kw_only=True)
class Run:
    """The circumstances of one training."""

    seed: int
    minutes: float | None  # if the steps would take longer, the schedule is compressed to fit
    threads: int | None
    checkpoints: Path
    progress: Callable[[int, int], None]


@dataclass(frozen=True, kw_only=True)
class Task(Generic[Network, Batch]):
    make_network: Callable[[], Network]
    epoch: Callable[[np.random.Generator], Sequence[Batch]]  # the batches of one pass, shuffled
    loss: Callable[[Network, Batch], Tensor]
    held_out_loss: Callable[[Network], float]
    epochs: float
    learning_rate: float
    weight_decay: float


def learn(task: Task[Network, Batch], run: Run) -> tuple[Network, float]:
    """The averaged network of the round with the least held-out loss, and that loss.

    Without `run.minutes`, the same seed gives the same weights on the same machine and number of threads,
    whether or not training was interrupted.
    """
    threads = thread_count(run.threads)
    cache_few_kernels()
    with torch_threads(threads), freed_memory_kept(), torch.random.fork_rng(), torch.enable_grad():
        torch.manual_seed(run.seed)
        learner = _Learner(task, run)
        learner.resume()
        epochs = (task.epoch(np.random.default_rng([run.seed % 2**32, number])) for number in count())
        batches = islice(chain.from_iterable(epochs), learner.step, None)
        while learner.done < 1 and learner.idle_rounds < _PATIENCE:
            learner.train_round(batches)
            learner.end_round()
    return learner.best.cpu(), learner.best_loss


class _Learner(Generic[Network, Batch]):
    _COUNTERS = ("step", "seconds", "best_loss", "idle_rounds")

    def __init__(self, task: Task[Network, Batch], run: Run) -> None:
        self.task, self.run = task, run
        self.steps = max(1, round(task.epochs * len(task.epoch(np.random.default_rng(0)))))
        self.device = best_device()
        self.dtype = fastest_type(self.device)
        self.network = task.make_network().to(self.device).train()
        self.average = copy.deepcopy(self.network).eval().requires_grad_(False)
        self.best = copy.deepcopy(self.average)
        self._networks = nn.ModuleList([self.network, self.average, self.best])
        self.optimizers = _optimizers(self.network, task.weight_decay, self.dtype)
        self.step, self.seconds, self.best_loss, self.idle_rounds = 0, 0.0, float("inf"), 0

    @property
    def done(self) -> float:
        """The share of the steps or of the time, whichever is greater."""
        of_time = self.seconds / (60 * self.run.minutes) if self.run.minutes else 0
        return min(1, max(self.step / self.steps, of_time))

    def train_round(self, batches: Iterator[Batch]) -> None:
        torch.manual_seed((self.run.seed * 1_000_003 + self.step) % 2**63)
        end = min(1, (int(self.done * _ROUNDS + 1e-9) + 1) / _ROUNDS)
        while self.done < end:
            check_stopped()
            start, before = time.perf_counter(), self.done
            self._update(next(batches))
            self.step += 1
            self.seconds += time.perf_counter() - start
            if self.step % _AVERAGE_EVERY == 0 or self.done >= end:
                self._average(min(1, (self.done - before) * _AVERAGE_EVERY / min(_AVERAGED, self.done / 2)))
            self.run.progress(int(self.done * 1000), 1000)

    def _update(self, batch: Batch) -> None:
        # The rate rises, and then falls in a straight line to nothing.
        done = self.done + 0.5 / self.steps
        rate = self.task.learning_rate * max(0, min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP)))
        with torch.autocast(self.device.type, torch.bfloat16, enabled=self.dtype == torch.bfloat16):
            loss = self.task.loss(self.network, batch)
        self.network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self.network.parameters(), 1)
        for optimizer in self.optimizers:
            for group in optimizer.param_groups:
                group["lr"] = rate
            optimizer.step()

    def _average(self, share: float) -> None:
        for mean, latest in zip(self.average.parameters(), self.network.parameters(), strict=True):
            mean.lerp_(latest.detach(), share)

    def end_round(self) -> None:
        with torch.no_grad():
            loss = self.task.held_out_loss(self.average)
        self.idle_rounds += 1
        if loss < self.best_loss:
            self.best.load_state_dict(self.average.state_dict())
            self.best_loss, self.idle_rounds = loss, 0
        self._save()
        left = self.seconds * (1 - self.done) / self.done
        _log.info("  %3.0f%%  held-out loss %.3f, about %.0f min left", 100 * self.done, loss, left / 60)

    def resume(self) -> None:
        if not self._checkpoint.exists():
            return
        try:
            with reading_network(self._checkpoint, _CHECKPOINT) as (counters, arrays):
                tensors = {name: torch.tensor(array) for name, array in arrays.items()}
        except TartibError:
            _log.warning("%s is damaged, so this network is trained from the start", self._checkpoint)
            return
        self._networks.load_state_dict({name: tensors.pop(name) for name in self._networks.state_dict()})
        states = [optimizer.state_dict() for optimizer in self.optimizers]
        for name, tensor in tensors.items():
            number, parameter, key = name.split("/")
            states[int(number)]["state"].setdefault(int(parameter), {})[key] = tensor
        for optimizer, state in zip(self.optimizers, states, strict=True):
            optimizer.load_state_dict(state)
        for name in self._COUNTERS:
            setattr(self, name, counters[name])
        _log.info("  resuming at %.0f%%", 100 * self.done)

    def _save(self) -> None:
        tensors = self._networks.state_dict()
        for number, optimizer in enumerate(self.optimizers):
            for parameter, state in optimizer.state_dict()["state"].items():
                tensors |= {f"{number}/{parameter}/{key}": tensor for key, tensor in state.items()}
        arrays = {name: tensor.cpu().numpy() for name, tensor in tensors.items()}
        save_network(
            self._checkpoint, _CHECKPOINT, {name: getattr(self, name) for name in self._COUNTERS}, arrays
        )

    @property
    def _checkpoint(self) -> Path:
        return self.run.checkpoints / "checkpoint.safetensors"


def _optimizers(network: nn.Module, decay: float, dtype: torch.dtype) -> list[torch.optim.Optimizer]:
    """Muon for the weights of linear layers, and AdamW for embeddings and vectors."""
    matrices = [module.weight for module in network.modules() if isinstance(module, nn.Linear)]
    others = [each for each in network.parameters() if all(each is not matrix for matrix in matrices)]
    groups = [
        {"params": [each for each in others if each.ndim > 1], "weight_decay": decay},
        {"params": [each for each in others if each.ndim == 1], "weight_decay": 0},
    ]
    return [Muon(matrices, decay, dtype), torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=True)]
