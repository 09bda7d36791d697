"""The steps of a factored model: a text reduced to some of its factors, and the tables between those."""

from collections.abc import Sequence

from moses_ext.phrases.factors import factored_lines, generation_table
from moses_ext.phrases.tables import TableOptions, train_tables
from moses_ext.text import TextFile, write_atomically
from moses_ext.text.writing import write_lines
from moses_ext.workers import Workers
from tartib.model.factored import FactorMap
from tartib.pipeline.inputs import Text
from tartib.pipeline.staging import Report, Stage, Work
from tartib.steps.corpus import AlignedText

# Stands for the | between factors while tables are made, since in a word that would be escaped. It sorts
# just where | does, so the tables' lines come in Moses' order.
_JOINT = "{\U0010ffff"


def reduce_text(
    stage: Stage, text: Text, role: str, factors: Sequence[int], like: Text | None = None
) -> Text:
    """With only those `factors` of each word. A line is left empty if it is so in the text `like`."""
    listed = ",".join(map(str, factors))
    name = f"text.{role.replace(' ', '-')}.{listed}.gz"
    stage.run(f"factor {listed} of the {role}", _reduce, text, list(factors), like or text, name)
    return stage.text(name, text.name)


def _reduce(work: Work, text: Text, factors: Sequence[int], like: Text, name: str) -> Report:
    pairs = zip(factored_lines(text, factors), like.lines(), strict=True)
    write_lines(work.folder / name, (other and " ".join(map(_JOINT.join, words)) for words, other in pairs))
    return {}


def make_factored_tables(
    stage: Stage, text: AlignedText, factors: FactorMap, options: TableOptions, workers: Workers
) -> None:
    """`text` is reduced to the `factors`, which the files then have in their names."""
    stage.run(f"tables of the factors {factors}", _train_tables, text, str(factors), options, workers)


def _train_tables(
    work: Work, text: AlignedText, factors: str, options: TableOptions, workers: Workers
) -> Report:
    summary = train_tables(text.corpus, work.folder, options, workers=workers)
    for path in list(work.folder.iterdir()):
        kind, _, rest = path.name.partition(".")
        with write_atomically(work.folder / f"{kind}.{factors}.{rest}") as stream:
            stream.writelines(block.replace(_JOINT.encode(), b"|") for block in TextFile(path).blocks())
        path.unlink()
    return {"pairs": summary.pairs}


def make_generation_table(stage: Stage, target: Text, factors: FactorMap) -> None:
    name = f"generation.{factors}.gz"
    stage.run(f"generation table {factors}", _generate, target, list(factors.given), list(factors.made), name)


def _generate(work: Work, target: Text, given: Sequence[int], made: Sequence[int], name: str) -> Report:
    write_lines(work.folder / name, generation_table(target, given, made))
    return {}
