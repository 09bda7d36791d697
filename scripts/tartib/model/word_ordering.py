"""From the folders of word-ordering models to a system."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from moses_ext.errors import input_error
from moses_ext.text import StrPath, TextFile
from synth.ordering.system import REMEDY, Folder, Search, System, read_json
from tartib.model.manifest import ORDER_CONFIG, missing_model, model_cache, reading_model

SYSTEMS = ("ngram", "phrase", "ccg", "transition")


def open_systems(
    model: StrPath, others: Sequence[StrPath], search: Search, rerank: StrPath | None = None
) -> System:
    """`search` is for the first alone."""
    from moses_ext.neural.pretrained_lm import PretrainedLm
    from synth.ordering.combination import Combination
    from synth.ordering.reranking import Reranking

    systems = [_open(Path(model), search), *(_open(Path(other), Search()) for other in others)]
    system = systems[0] if len(systems) == 1 else Combination(systems)
    return system if rerank is None else Reranking(system, PretrainedLm(str(rerank)).log_probabilities)


def _open(path: Path, search: Search) -> System:
    config = path / ORDER_CONFIG
    with reading_model(path):
        if not config.exists():
            raise missing_model(path, f"word-ordering model here, with an {ORDER_CONFIG}", "order train")
        try:
            name = SYSTEMS[SYSTEMS.index(read_json(TextFile(config), dict[str, Any]).get("system"))]
            kind = getattr(import_module(f"synth.ordering.{name}"), f"{name.capitalize()}System")
            system: System = kind(Folder(config, model_cache(path)), search)
        except ValueError:  # no such system, or too many or too few language models for it
            raise input_error(config, None, "damaged", REMEDY) from None
    return system
