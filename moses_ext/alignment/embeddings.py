"""Word links from a multilingual encoder such as BERT, with no training (Dou and Neubig 2021).

Each piece of one sentence has a distribution over the pieces of the other, by the dot products of their
vectors. Two words are linked if they have pieces that are likely for each other in both directions.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any, NamedTuple

from moses_ext.errors import TartibError
from moses_ext.neural.pretrained import load_pretrained
from moses_ext.resources import thread_count
from moses_ext.stopping import check_stopped
from moses_ext.text import Corpus, check_parallel, restore, unescape

_EXAMPLE = "google-bert/bert-base-multilingual-cased"
_DEPTH = 2 / 3  # of the encoder's layers; the last ones are more specific to each language
_THRESHOLD = 0.001
_CHUNK = 1000  # pairs, among which sentences of like length are batched
_BATCH_PIECES = 2000


class _Encoded(NamedTuple):
    vectors: Any  # a tensor with a row for each piece
    words: list[int]  # the position of each piece's word


class EmbeddingAligner:
    """Words beyond the encoder's longest input, which is 512 pieces for BERT, get no links."""

    def __init__(self, name: str) -> None:
        network, self._tokenizer = load_pretrained(name, "AutoModel", _EXAMPLE)
        from moses_ext.neural.devices import best_device

        layers = getattr(getattr(network, "encoder", None), "layer", None)
        if layers is None or not self._tokenizer.is_fast:
            raise TartibError(f"'{name}' is not an encoder like BERT; give one such as {_EXAMPLE}")
        network.encoder.layer = layers[: round(_DEPTH * len(layers))]
        self._network = network.to(best_device())
        self._longest = min(self._tokenizer.model_max_length, network.config.max_position_embeddings)

    def write_links(
        self,
        source: Corpus,
        target: Corpus,
        stream: IO[bytes],
        threads: int | None,
        progress: Callable[[int, int], object],
    ) -> None:
        """A line for each pair, like `0-0 2-1`, source first."""
        from moses_ext.neural.devices import inference

        check_parallel({source.name: len(source), target.name: len(target)})
        with inference(thread_count(threads)):
            for start in range(0, len(source), _CHUNK):
                lines = range(start, min(start + _CHUNK, len(source)))
                sides = (self._encode([side[line] for line in lines]) for side in (source, target))
                for pair in zip(*sides, strict=True):
                    stream.write(" ".join(f"{i}-{j}" for i, j in _links(*pair)).encode() + b"\n")
                progress(lines.stop, len(source))

    def _encode(self, sentences: Sequence[Sequence[str]]) -> list[_Encoded]:
        plain = [[unescape(restore(word)) for word in words] or [""] for words in sentences]
        pieces = self._tokenizer(
            plain,
            is_split_into_words=True,
            truncation=True,
            max_length=self._longest,
            split_special_tokens=True,
        )
        encoded = {}
        for batch in _batches(list(map(len, pieces["input_ids"]))):
            check_stopped()
            rows = {"input_ids": [pieces["input_ids"][line] for line in batch]}
            inputs = self._tokenizer.pad(rows, return_tensors="pt").to(self._network.device)
            for line, vectors in zip(batch, self._network(**inputs).last_hidden_state, strict=True):
                words = pieces.word_ids(line)
                real = [place for place, word in enumerate(words) if word is not None]
                encoded[line] = _Encoded(vectors[real], [words[place] for place in real])
        return [encoded[line] for line in range(len(sentences))]


def _batches(lengths: Sequence[int]) -> Iterator[list[int]]:
    lines = sorted(range(len(lengths)), key=lambda line: -lengths[line])
    while lines:
        size = max(1, _BATCH_PIECES // max(1, lengths[lines[0]]))
        yield lines[:size]
        del lines[:size]


def _links(source: _Encoded, target: _Encoded) -> list[tuple[int, int]]:
    similarities = source.vectors @ target.vectors.T
    is_linked = (similarities.softmax(0) > _THRESHOLD) & (similarities.softmax(1) > _THRESHOLD)
    return sorted({(source.words[i], target.words[j]) for i, j in is_linked.nonzero().tolist()})
