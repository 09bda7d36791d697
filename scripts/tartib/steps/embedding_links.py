"""The step that aligns the words of a corpus with a pretrained encoder."""

from pathlib import Path

from moses_ext.alignment.embeddings import EmbeddingAligner
from moses_ext.text import write_atomically
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work

_FILE = "alignment.gz"


def make_embedding_links(stage: Stage, source: Text, target: Text, encoder: str, threads: int | None) -> Text:
    """`encoder` is a folder, which counts by its files, or a name on the hub."""
    files = sorted(path for path in Path(encoder).glob("*") if path.is_file())
    stage.run("word alignments", _align, source, target, encoder, files, threads)
    return stage.text(_FILE)


def _align(
    work: Work, source: Text, target: Text, encoder: str, files: list[Path], threads: int | None
) -> Report:
    aligner = EmbeddingAligner(encoder)
    with write_atomically(work.folder / _FILE) as stream:
        aligner.write_links(source.corpus, target.corpus, stream, threads, work.progress)
    return {}
