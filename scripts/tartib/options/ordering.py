"""The options of `tartib order train`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from moses_ext.text import StrPath
from tartib.options import shared
from tartib.options.declaring import Flag
from tartib.options.shared import Paths, files


@dataclass(frozen=True, kw_only=True)
class OrderTrainOptions:
    system: Annotated[Literal["ngram", "phrase", "ccg", "transition"], Flag(None, "The method.")]
    out: shared.ModelFolder
    treebank: Annotated[Paths, files("CoNLL-U, or for ccg also derivations.")] = ()
    text: Annotated[Paths, files("Tokenised text.")] = ()
    preset: Annotated[
        Literal["default", "paper"], Flag(None, "With paper, the method as its authors describe it.")
    ] = "default"
    parse: Annotated[
        int | None,
        Flag(
            "N",
            "Also learn from N parsed sentences of the text."
            "  [default: 40000 with no treebank; else 150000 for the network, or 0]",
        ),
    ] = None
    parser: Annotated[
        StrPath | None, Flag("FILE", "From tartib dep train, or for ccg from tartib ccg train.")
    ] = None
    lm_order: Annotated[int | None, Flag("N", "[default: 5; phrase and ccg 4]")] = None
    without: Annotated[
        str | Sequence[str] | None,
        Flag(
            "NAME,NAME",
            "Leave out future-cost (ngram, phrase); lm, scaling or wrong-edges (ccg); "
            "lm, look-ahead, network or extensions (transition).",
        ),
    ] = None
    update: Annotated[
        Literal["generative", "likelihood", "margin", "perceptron"] | None,
        Flag(None, "How weights are learned.  [default: generative; ccg margin]"),
    ] = None
    lm_weights: Annotated[
        str | Sequence[float] | None, Flag("X,X,X", "ccg: the weights of 2-, 3- and 4-grams.")
    ] = None
    interpolation: Annotated[
        Literal["precomputed", "test-time", "free"] | None,
        Flag(None, "ccg: learn with those weights, without them, or learn them.  [default: precomputed]"),
    ] = None
    dev_treebank: Annotated[
        StrPath | None, Flag("FILE", "ccg: held-out trees, to tune those weights and the join's on.")
    ] = None
    heads: Annotated[
        Literal["content", "function"] | None,
        Flag(None, "transition: the trees of bare bags.  [default: function]"),
    ] = None
    epochs: Annotated[int | None, Flag("N", "Passes over the treebank.  [default: 3]")] = None
    beam: Annotated[int | None, Flag("N", "transition: the beam in training.  [default: 16]")] = None
    seed: shared.Seed = shared.SEED
    reuse: shared.Reuse = None
    encoding: shared.Encoding = shared.ENCODING
    threads: shared.Threads = None
    memory: shared.Memory = shared.MEMORY
