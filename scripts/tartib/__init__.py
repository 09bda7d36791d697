"""Tartib's commands as Python functions. Each is imported on first use, so that commands start quickly."""

from importlib import import_module
from typing import TYPE_CHECKING

_MODULES = {
    "TartibError": "moses_ext.errors",
    "Translator": "tartib.commands.translator",
    "align": "tartib.commands.alignment",
    "ccg_evaluate": "tartib.commands.ccg_parsing",
    "ccg_labels": "tartib.commands.ccg_labelling",
    "ccg_parse": "tartib.commands.ccg_parsing",
    "ccg_train": "tartib.commands.ccg_parsing",
    "compare": "tartib.commands.scoring",
    "dep_evaluate": "tartib.commands.dependency_parsing",
    "dep_parse": "tartib.commands.dependency_parsing",
    "dep_train": "tartib.commands.dependency_parsing",
    "demo": "tartib.commands.demonstration",
    "decorate": "tartib.commands.stock_moses",
    "deploy": "tartib.commands.deploying",
    "detokenize": "tartib.commands.tokenization",
    "export": "tartib.commands.stock_moses",
    "inspect_diff": "tartib.inspection.differences",
    "inspect_draw": "tartib.report.reordering",
    "inspect_labels": "tartib.inspection.labels",
    "inspect_order": "tartib.inspection.measures",
    "inspect_orientations": "tartib.inspection.measures",
    "inspect_phrase": "tartib.inspection.phrases",
    "inspect_report": "tartib.report.page",
    "inspect_why": "tartib.inspection.explanation",
    "lm": "tartib.commands.language_modelling",
    "moses": "tartib.commands.moses",
    "order": "tartib.commands.ordering",
    "order_evaluate": "tartib.commands.ordering",
    "order_nbest": "tartib.commands.ordering",
    "order_train": "tartib.commands.ordering_training",
    "order_translate": "tartib.commands.ordering",
    "score": "tartib.commands.scoring",
    "serve": "tartib.commands.serving",
    "synth_train": "tartib.commands.synthesis_training",
    "tokenize": "tartib.commands.tokenization",
    "train": "tartib.commands.training",
    "translate": "tartib.commands.translation",
    "translate_document": "tartib.commands.translation",
    "translate_nbest": "tartib.commands.translation",
    "tune": "tartib.commands.tuning",
    "update": "tartib.commands.updating",
}
__all__ = list(_MODULES)

if TYPE_CHECKING:
    from moses_ext.errors import TartibError as TartibError
    from tartib.commands.alignment import align as align
    from tartib.commands.ccg_labelling import ccg_labels as ccg_labels
    from tartib.commands.ccg_parsing import ccg_evaluate as ccg_evaluate
    from tartib.commands.ccg_parsing import ccg_parse as ccg_parse
    from tartib.commands.ccg_parsing import ccg_train as ccg_train
    from tartib.commands.demonstration import demo as demo
    from tartib.commands.dependency_parsing import dep_evaluate as dep_evaluate
    from tartib.commands.dependency_parsing import dep_parse as dep_parse
    from tartib.commands.dependency_parsing import dep_train as dep_train
    from tartib.commands.deploying import deploy as deploy
    from tartib.commands.language_modelling import lm as lm
    from tartib.commands.moses import moses as moses
    from tartib.commands.ordering import order as order
    from tartib.commands.ordering import order_evaluate as order_evaluate
    from tartib.commands.ordering import order_nbest as order_nbest
    from tartib.commands.ordering import order_translate as order_translate
    from tartib.commands.ordering_training import order_train as order_train
    from tartib.commands.scoring import compare as compare
    from tartib.commands.scoring import score as score
    from tartib.commands.serving import serve as serve
    from tartib.commands.stock_moses import decorate as decorate
    from tartib.commands.stock_moses import export as export
    from tartib.commands.synthesis_training import synth_train as synth_train
    from tartib.commands.tokenization import detokenize as detokenize
    from tartib.commands.tokenization import tokenize as tokenize
    from tartib.commands.training import train as train
    from tartib.commands.translation import translate as translate
    from tartib.commands.translation import translate_document as translate_document
    from tartib.commands.translation import translate_nbest as translate_nbest
    from tartib.commands.translator import Translator as Translator
    from tartib.commands.tuning import tune as tune
    from tartib.commands.updating import update as update
    from tartib.inspection.differences import inspect_diff as inspect_diff
    from tartib.inspection.explanation import inspect_why as inspect_why
    from tartib.inspection.labels import inspect_labels as inspect_labels
    from tartib.inspection.measures import inspect_order as inspect_order
    from tartib.inspection.measures import inspect_orientations as inspect_orientations
    from tartib.inspection.phrases import inspect_phrase as inspect_phrase
    from tartib.report.page import inspect_report as inspect_report
    from tartib.report.reordering import inspect_draw as inspect_draw
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'tartib' has no attribute '{name}'")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__() -> list[str]:
        return __all__
