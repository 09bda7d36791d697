"""Feature weights that raise BLEU, for any decoder that can list its best translations."""

from moses_ext.tuning.loop import Iteration, Tuning, tune_weights
from moses_ext.tuning.nbest import Candidate, read_nbest
from moses_ext.tuning.pool import Optimizer, Pool

__all__ = ["Candidate", "Iteration", "Optimizer", "Pool", "Tuning", "read_nbest", "tune_weights"]
