"""A trained parser, and its file: a NumPy archive of plain arrays, one of which holds a JSON header."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from xopen import xopen

from moses_ext.errors import input_error
from moses_ext.text import StrPath, TextFile
from reorder.ccg import Category
from reorder.parser._native import Network, Search
from reorder.parser.grammar import Grammar
from reorder.parser.network import Floats
from reorder.parser.words import Lexicon

ENGLISH = Path(__file__).with_name("english.npz")
_FORMAT, _VERSION = "tartib ccg parser", 1
_LAYER_ARRAYS = ("input", "bias", "recurrent")


@dataclass
class Model:
    lexicon: Lexicon
    lstms: list[tuple[Floats, Floats, Floats]]
    """Input weights, bias and recurrent weights; for each layer first rightward, then leftward."""
    output: tuple[Floats, Floats]
    grammar: Grammar

    def __post_init__(self) -> None:
        """Raises ValueError or TypeError unless the parts fit together."""
        self.network = Network(self.lstms, *self.output)
        self.search = Search(self.grammar.categories, self.grammar.rules)
        self.supertags = self.grammar.categories[: len(self.output[1])]
        lexicon = self.lexicon
        found = len(lexicon.vectors), len(lexicon.embeddings), len(self.supertags), len(self.lstms[0][0])
        inputs = lexicon.vectors.shape[1] + lexicon.embeddings.shape[1]
        if found != (len(lexicon.words), len(lexicon.features), len(self.output[1]), inputs):
            raise ValueError("the arrays do not fit together")

    def tag_costs(self, sentences: Sequence[Sequence[str]], threads: int) -> Floats:
        """A row for each word: for each supertag, the log of how many times likelier the best one is."""
        ids = np.array([self.lexicon.look_up(word) for words in sentences for word in words], np.int32)
        costs = np.empty((len(ids), len(self.supertags)), np.float32)
        self.network.tag(self.lexicon.encode(ids), list(map(len, sentences)), threads, costs)
        return costs

    def to_bytes(self) -> bytes:
        header = {
            "format": _FORMAT,
            "version": _VERSION,
            "categories": list(map(str, self.grammar.categories)),
            "words": self.lexicon.words,
            "features": self.lexicon.features,
            "lstms": len(self.lstms),
        }
        weights = {"embeddings": self.lexicon.embeddings, "output": self.output[0], "bias": self.output[1]}
        for i, lstm in enumerate(self.lstms):
            weights |= {f"lstm{i}.{name}": array for name, array in zip(_LAYER_ARRAYS, lstm, strict=True)}
        arrays: dict[str, Any] = {name: array.astype(np.float16) for name, array in weights.items()}
        archive = io.BytesIO()
        np.savez_compressed(
            archive,
            header=np.frombuffer(json.dumps(header).encode(), np.uint8),
            vectors=self.lexicon.vectors,
            rules=self.grammar.rules,
            **arrays,
        )
        return archive.getvalue()

    @staticmethod
    def load(path: StrPath) -> "Model":
        TextFile(path).check_exists()
        with xopen(path, "rb", threads=0) as file:
            try:
                arrays = np.lib.npyio.NpzFile(io.BytesIO(file.read()), allow_pickle=False)
                header = json.loads(arrays["header"].tobytes())
                if header["format"] != _FORMAT:
                    raise ValueError
                if header["version"] <= _VERSION:
                    return _from_arrays(header, arrays)
            except Exception:  # each layer of the format has error classes of its own
                problem = "not a parser model, or damaged or cut short"
                raise input_error(path, None, problem, "copy or train it again") from None
        raise input_error(
            path, None, f"has format version {header['version']}", "use a newer release of Tartib"
        )


def _from_arrays(header: dict[str, Any], arrays: Any) -> Model:
    def weights(name: str) -> Floats:
        array: Floats = arrays[name].astype(np.float32)
        if not np.isfinite(array).all():
            raise ValueError
        return array

    return Model(
        Lexicon(header["words"], arrays["vectors"], header["features"], weights("embeddings")),
        [
            (weights(f"lstm{i}.input"), weights(f"lstm{i}.bias"), weights(f"lstm{i}.recurrent"))
            for i in range(header["lstms"])
        ],
        (weights("output"), weights("bias")),
        Grammar([Category(text) for text in header["categories"]], arrays["rules"]),
    )
