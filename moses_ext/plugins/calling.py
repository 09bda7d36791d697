"""Calls a researcher's model, and trusts nothing that it returns."""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from pathlib import Path
from threading import Lock
from typing import Any

from moses_ext.plugins.finding import blaming, plugin_error
from moses_ext.plugins.models import Model

_LARGEST = 1e9  # so that weighted sums fit single precision
_MOST_WEIGHTS = 1000


def first_weights(plugin: type[Model]) -> tuple[float, ...]:
    weights = plugin.weights
    is_list = isinstance(weights, Sequence) and 0 < len(weights) <= _MOST_WEIGHTS
    if not is_list or not all(isinstance(w, Real) and abs(float(w)) <= _LARGEST for w in weights):
        raise plugin_error(plugin.__name__, f"needs `weights` to be a list of 1 to {_MOST_WEIGHTS} numbers")
    return tuple(map(float, weights))


class LoadedModel:
    """An instance of a plug-in. Each score that it gives has a value for each of its weights.

    A batch reaches it as a tuple, since sorting that in place would give its scores to the wrong items.
    """

    def __init__(self, plugin: type[Model], arguments: Mapping[str, str], path: Path | None) -> None:
        self._name, self._size, self._lock = plugin.__name__, len(plugin.weights), Lock()
        with blaming(self._name):
            self._model: Any = plugin(**arguments)
            if path:
                self._model.load(path)

    def score_each(self, items: Sequence[object]) -> "array[float]":
        """From a plug-in that gives a score for each of the `items`."""
        if not items:
            return array("f")
        with self._lock, blaming(self._name):
            return self._checked(_gathered(self._model.score(tuple(items))), (len(items),))

    def score_tables(self, sentences: Sequence[Sequence[str]], extra_rows: int) -> list["array[float]"]:
        """From one that gives a table for each sentence, with a column and a row for each word."""
        given = tuple(sentence for sentence in sentences if sentence)
        with self._lock, blaming(self._name):
            tables = list(_gathered(self._model.score(given))) if given else []
            if len(tables) != len(given):
                raise plugin_error(self._name, f"returned {len(tables)} tables for {len(given)} sentences")
            shapes = [(len(sentence) + extra_rows, len(sentence)) for sentence in given]
            checked = iter(list(map(self._checked, tables, shapes)))
        return [next(checked) if sentence else array("f") for sentence in sentences]

    def _checked(self, scores: object, shape: tuple[int, ...]) -> "array[float]":
        import numpy as np

        wanted = (*shape, self._size)
        try:
            values = np.asarray(scores, dtype=np.float64)
        except (TypeError, ValueError):
            raise plugin_error(self._name, f"returned no array of numbers with the shape {wanted}") from None
        if values.shape != wanted and (values.shape != shape or self._size != 1):
            raise plugin_error(self._name, f"returned the shape {values.shape}, and not {wanted}")
        if not (np.abs(values) <= _LARGEST).all():
            raise plugin_error(self._name, f"returned NaN, or a number beyond {_LARGEST:g}")
        return array("f", values.astype(np.float32).tobytes())


def _gathered(scores: Any) -> Any:
    """A generator may fill one array again and again, so each that it yields is copied at once."""
    import numpy as np

    if not isinstance(scores, Iterator):
        return scores
    return [part.copy() if isinstance(part, np.ndarray) else part for part in scores]
