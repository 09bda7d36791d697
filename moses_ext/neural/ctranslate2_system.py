"""A user's own CTranslate2 model. A model folder keeps its files in one zip archive.

If they include source.spm and target.spm, as OPUS-MT's do, those cut the text into pieces.
"""

import io
import os
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import ctranslate2
import sentencepiece

from moses_ext.errors import input_error
from moses_ext.features.hooks import Proposal
from moses_ext.tables.lines import read_links
from moses_ext.text import escape, protect, restore, split_words, unescape, write_atomically
from moses_ext.text.detokenizing import detokenize
from moses_ext.text.languages import tokenize

if TYPE_CHECKING:
    from moses_ext.decoder import Translation

_LONGEST = 500  # pieces; most models have learnt 512 positions
_BATCH_PIECES = 2000


def pack_model(files: Sequence[Path], archive: Path) -> None:
    with write_atomically(archive) as stream:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as zipped:
            for file in files:
                zipped.writestr(
                    zipfile.ZipInfo(file.name), file.read_bytes()
                )  # with no date, so that it repeats
        stream.write(packed.getbuffer())


class _Side:
    """Between the table's words and the model's pieces, in one language."""

    def __init__(self, model: bytes | None, language: str | None) -> None:
        self._processor = sentencepiece.SentencePieceProcessor(model_proto=model) if model else None
        self._language = language

    def pieces(self, words: Sequence[str]) -> list[str]:
        text = restore(" ".join(words))
        if self._language:
            text = detokenize(list(map(unescape, split_words(text))), self._language)
            text = text[:1].upper() + text[1:]
        return self._processor.encode(text, out_type=str) if self._processor else split_words(text)

    def words(self, pieces: Sequence[str]) -> list[str]:
        text = self._processor.decode_pieces(pieces) if self._processor else " ".join(pieces)
        if self._language:
            text = escape(" ".join(tokenize(text, self._language))).lower()
        return list(map(protect, text.split()))


class CTranslate2System:
    def __init__(self, archive: Path, languages: Sequence[str], shown: Path | None = None) -> None:
        """Errors name `shown`, which is the archive unless it is given."""
        source_lang, target_lang = languages or (None, None)
        try:
            with zipfile.ZipFile(archive) as zipped:
                files = {name: zipped.read(name) for name in zipped.namelist()}
            self._source = _Side(files.get("source.spm"), source_lang)
            self._target = _Side(files.get("target.spm"), target_lang)
            # It starts as many workers as there are cores, and each of the callers' threads keeps one busy.
            self._translator = ctranslate2.Translator(
                "model", "auto", files=files, intra_threads=1, inter_threads=os.cpu_count() or 1
            )
        except (zipfile.BadZipFile, OSError, MemoryError, RuntimeError, ValueError, IndexError) as error:
            problem = f"is no CTranslate2 translation model, or a damaged one ({str(error).strip()})"
            raise input_error(shown or archive, None, problem, "convert or copy it again") from None

    def score(
        self, source: Sequence[str], targets: Sequence[Sequence[str]], direction: str
    ) -> list[float] | None:
        pieces, outputs = self._source.pieces(source), list(map(self._target.pieces, targets))
        if not pieces or max(map(len, [pieces, *outputs])) > _LONGEST:
            return None
        scored = self._translator.score_batch(
            [pieces] * len(outputs), outputs, max_batch_size=_BATCH_PIECES, batch_type="tokens"
        )
        return [sum(each.log_probs) for each in scored]

    def propose(
        self, sources: Sequence[Sequence[str]], lists: Sequence[Sequence["Translation"]], count: int
    ) -> list[list[Proposal]]:
        proposals = []
        for source, found in zip(sources, lists, strict=True):
            pieces, hypotheses = self._source.pieces(source), []
            if 0 < len(pieces) <= _LONGEST:
                longest = min(_LONGEST, 2 * len(pieces) + 10)
                options = {"beam_size": count, "num_hypotheses": count, "max_decoding_length": longest}
                hypotheses = self._translator.translate_batch([pieces], disable_unk=True, **options)[
                    0
                ].hypotheses
            proposals.append([_linked_as_in(found, self._target.words(each)) for each in hypotheses])
        return proposals


def _linked_as_in(found: Sequence["Translation"], words: list[str]) -> Proposal:
    """A word gets the links that it has in the best of the search's translations that has it as often.

    Attention that was not guided by links in training is a poor aligner.
    """
    sources: dict[tuple[str, int], list[int]] = {}
    for translation in found:
        links = list(read_links(translation.alignment_line()))
        for position, key in enumerate(_numbered(translation._protected_words())):
            sources.setdefault(key, [i for i, j in links if j == position])
    return Proposal(
        words, sorted((i, j) for j, key in enumerate(_numbered(words)) for i in sources.get(key, ()))
    )


def _numbered(words: Sequence[str]) -> list[tuple[str, int]]:
    """Each with how often it has come before."""
    return [(word, words[:position].count(word)) for position, word in enumerate(words)]
