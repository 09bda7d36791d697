"""The Transformer of a model from `tartib train --neural`, alone.

python scripts/bench/transformer.py MODEL SOURCE > translations
python scripts/bench/transformer.py MODEL SOURCE --against-ctranslate2

The first translates with a beam of 5. The second times the scoring of the search's 100-best lists on one
thread, beside an 8-bit CTranslate2 network of the same shape. That one's weights are random, which changes
no time.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import ctranslate2
import numpy as np
from measure import markdown

from moses_ext.neural.transformer.model import Model
from moses_ext.neural.transformer.network import HEAD_WIDTH, Shape
from moses_ext.neural.transformer.system import TransformerSystem
from moses_ext.text import TextFile, protect, restore, split_words
from tartib.model.loading import open_decoder
from tartib.model.processing import load_processing

_BATCH = 16


def write_random_model(folder: Path, shape: Shape, source: Sequence[str], target: Sequence[str]) -> None:
    """In CTranslate2's format. `source` and `target` are its vocabularies."""
    layers, width = (shape.encoder_layers, shape.decoder_layers), shape.width
    spec = ctranslate2.specs.TransformerSpec.from_config(layers, max(1, width // HEAD_WIDTH))
    encoder, decoder, random = spec.encoder, spec.decoder, np.random.default_rng(1)
    sizes = [(encoder.embeddings[0], len(source), width)]
    sizes += [(part, len(target), width) for part in (decoder.embeddings, decoder.projection)]
    normalized = [encoder, decoder]
    for layer in (*encoder.layer, *decoder.layer):
        sizes += zip(layer.self_attention.linear, (3 * width, width), [width] * 2, strict=True)
        sizes += [(layer.ffn.linear_0, shape.hidden, width), (layer.ffn.linear_1, width, shape.hidden)]
        normalized += [layer.self_attention, layer.ffn]
    for layer in decoder.layer:
        sizes += zip(layer.attention.linear, (width, 2 * width, width), [width] * 3, strict=True)
        normalized.append(layer.attention)
    for part, rows, columns in sizes:
        part.weight = random.normal(size=(rows, columns)).astype(np.float32)
    for part in normalized:
        part.layer_norm.gamma, part.layer_norm.beta = np.ones(width, np.float32), np.zeros(width, np.float32)
    spec.config.add_source_eos = True
    spec.register_source_vocabulary(list(source))
    spec.register_target_vocabulary(list(target))
    spec.validate()
    spec.save(str(folder))


def compare_speed(folder: Path, lines: list[str]) -> str:
    file = folder / "transformer.safetensors"
    system, model = TransformerSystem(file), Model.load(file)
    search = open_decoder(folder, threads=1)._without(["Transformer0", "Transformer1"])
    lists = [
        [each._protected_words() for each in found]
        for found in search.translate(lines, nbest=100, distinct=True)
    ]
    with tempfile.TemporaryDirectory() as name:
        write_random_model(Path(name), model.network.shape, model.source.pieces, model.target.pieces)
        peer = ctranslate2.Translator(name, compute_type="int8", intra_threads=1)

    def by_peer(source: list[str], targets: list[list[str]]) -> object:
        pieces = [model.source.pieces[piece] for piece in model.source.encode(source)]
        outputs = [[model.target.pieces[piece] for piece in model.target.encode(words)] for words in targets]
        return peer.score_batch([pieces] * len(outputs), outputs, max_batch_size=32)

    def speed(score: Callable[[list[str], list[list[str]]], object]) -> str:
        start = time.process_time()
        for line, targets in zip(lines, lists, strict=True):
            score(split_words(protect(line)), targets)
        return f"{len(lines) / (time.process_time() - start):.1f}"

    rows = [["CTranslate2", speed(by_peer)], ["Tartib", speed(partial(system.score, direction="l2r"))]]
    return markdown(["", "Lists a CPU second"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("source", type=Path, help="raw or tokenised, as the training text was")
    parser.add_argument("--against-ctranslate2", action="store_true")
    arguments = parser.parse_args()

    processing = load_processing(arguments.model)
    if processing.has_classes:
        parser.error("the network alone cannot fill in class words; train with --no-classes")
    lines = list(map(processing.source, TextFile(arguments.source).lines()))
    if arguments.against_ctranslate2:
        print(compare_speed(arguments.model, lines), end="")
        return
    system = TransformerSystem(arguments.model / "transformer.safetensors")
    for start in range(0, len(lines), _BATCH):
        sources = [split_words(protect(line)) for line in lines[start : start + _BATCH]]
        for proposals in system.propose(sources, [[]] * len(sources), 5):
            print(processing.output(restore(" ".join(proposals[0].words))) if proposals else "")


if __name__ == "__main__":
    main()
