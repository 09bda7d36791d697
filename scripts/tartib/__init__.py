"""Tartib's commands as Python functions. Each is imported on first use, so that commands start quickly."""

from importlib import import_module
from typing import TYPE_CHECKING

_MODULES = {
    "TartibError": "moses_ext.errors",
    "align": "tartib.aligning",
    "ccg_evaluate": "tartib.parsing",
    "ccg_labels": "tartib.labelling",
    "ccg_parse": "tartib.parsing",
    "ccg_train": "tartib.parsing",
    "compare": "tartib.scoring",
    "dep_evaluate": "tartib.dependencies",
    "dep_parse": "tartib.dependencies",
    "dep_train": "tartib.dependencies",
    "demo": "tartib.demonstration",
    "decorate": "tartib.stock_moses",
    "export": "tartib.stock_moses",
    "inspect_diff": "tartib.inspection.differences",
    "inspect_draw": "tartib.report.reordering",
    "inspect_labels": "tartib.inspection.labels",
    "inspect_order": "tartib.inspection.measures",
    "inspect_orientations": "tartib.inspection.measures",
    "inspect_phrase": "tartib.inspection.phrases",
    "inspect_report": "tartib.report.page",
    "inspect_why": "tartib.inspection.explanation",
    "lm": "tartib.language_models",
    "moses": "tartib.moses_command",
    "order": "tartib.ordering",
    "order_evaluate": "tartib.ordering",
    "order_nbest": "tartib.ordering",
    "order_train": "tartib.ordering_training",
    "order_translate": "tartib.ordering",
    "score": "tartib.scoring",
    "synth_train": "tartib.synthesis",
    "tokenize": "tartib.tokenizing",
    "train": "tartib.training",
    "translate": "tartib.translation",
    "translate_nbest": "tartib.translation",
    "tune": "tartib.tuning",
}
__all__ = list(_MODULES)

if TYPE_CHECKING:
    from moses_ext.errors import TartibError as TartibError
    from tartib.aligning import align as align
    from tartib.demonstration import demo as demo
    from tartib.dependencies import dep_evaluate as dep_evaluate
    from tartib.dependencies import dep_parse as dep_parse
    from tartib.dependencies import dep_train as dep_train
    from tartib.inspection.differences import inspect_diff as inspect_diff
    from tartib.inspection.explanation import inspect_why as inspect_why
    from tartib.inspection.labels import inspect_labels as inspect_labels
    from tartib.inspection.measures import inspect_order as inspect_order
    from tartib.inspection.measures import inspect_orientations as inspect_orientations
    from tartib.inspection.phrases import inspect_phrase as inspect_phrase
    from tartib.labelling import ccg_labels as ccg_labels
    from tartib.language_models import lm as lm
    from tartib.moses_command import moses as moses
    from tartib.ordering import order as order
    from tartib.ordering import order_evaluate as order_evaluate
    from tartib.ordering import order_nbest as order_nbest
    from tartib.ordering import order_translate as order_translate
    from tartib.ordering_training import order_train as order_train
    from tartib.parsing import ccg_evaluate as ccg_evaluate
    from tartib.parsing import ccg_parse as ccg_parse
    from tartib.parsing import ccg_train as ccg_train
    from tartib.report.page import inspect_report as inspect_report
    from tartib.report.reordering import inspect_draw as inspect_draw
    from tartib.scoring import compare as compare
    from tartib.scoring import score as score
    from tartib.stock_moses import decorate as decorate
    from tartib.stock_moses import export as export
    from tartib.synthesis import synth_train as synth_train
    from tartib.tokenizing import tokenize as tokenize
    from tartib.training import train as train
    from tartib.translation import translate as translate
    from tartib.translation import translate_nbest as translate_nbest
    from tartib.tuning import tune as tune
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'tartib' has no attribute '{name}'")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__() -> list[str]:
        return __all__
