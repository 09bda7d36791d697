"""Parsing with CCG, and training and evaluating the parser."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from moses_ext.errors import TartibError, input_error
from moses_ext.raw_text.tokens import token_forms
from moses_ext.text import StrPath, TextFile, split_words, unescape, write_atomically
from moses_ext.text.given import given_lines

if TYPE_CHECKING:
    from reorder.ccg import Derivation
    from reorder.parser import Evaluation

log = logging.getLogger(__name__)


def ccg_parse(
    lines: Iterable[str], *, model: StrPath | None = None, tokenized: bool = False, threads: int | None = None
) -> "Iterator[Derivation]":
    """A derivation for each line, whose leaves are the line's tokens. The default model is for English.

    A line with no spanning parse gets the best fragments, and an empty line an empty derivation.
    """
    from reorder.parser import Parser
    from reorder.parser.parser import ParseCounts

    given = given_lines(lines, interactive=False)
    parser = Parser(model, threads=threads)

    def derivations() -> "Iterator[Derivation]":
        counts = ParseCounts()
        for parse in parser.parse(map(split_words if tokenized else _tokenize, given)):
            counts.add(parse)
            yield parse.derivation
        log.info("%s", counts)

    return derivations()


def ccg_train(
    out: StrPath,
    *,
    treebank: Sequence[StrPath] = (),
    gmb: Sequence[StrPath] = (),
    pmb: Sequence[StrPath] = (),
    conllu: Sequence[StrPath] = (),
    text: Sequence[StrPath] = (),
    epochs: int = 20,
    seed: int = 1,
    encoding: str = "utf-8",
) -> None:
    """Trains a supertagger and its grammar, and writes them to the file `out`.

    A `treebank` is taken as it is; `gmb` and `pmb` are mapped to CCGbank's conventions. Dependency
    trees (`conllu`) and tokenised `text` are optional, and make up for a small treebank.
    """
    from reorder.parser.conventions import read_gmb, read_pmb
    from reorder.parser.training import train_model
    from reorder.parser.treebank import read_dependencies, read_treebank

    if not treebank and not gmb:
        raise TartibError("there are no derivations to learn a grammar from; give --treebank or --gmb")
    if epochs < 1 or seed < 0:
        raise TartibError("--epochs must be at least 1, and --seed at least 0; change them")
    for path in (*treebank, *gmb, *pmb, *conllu, *text):
        TextFile(path, encoding).check_exists()
    with write_atomically(out) as stream:
        sentences = [s for path in treebank for s in read_treebank(TextFile(path, encoding))]
        sentences += (s for path in gmb for s in read_gmb(TextFile(path, encoding), sound_only=True))
        if all(sentence.tree is None for sentence in sentences):
            raise input_error(
                (*treebank, *gmb)[0], None, "holds supertags but no trees", "add a --treebank of derivations"
            )
        sentences += (s for path in pmb for s in read_pmb(TextFile(path, encoding)))
        hinted = [s for path in conllu for s in read_dependencies(TextFile(path, encoding))]
        lines = (split_words(unescape(line)) for path in text for line in TextFile(path, encoding).lines())
        stream.write(train_model(sentences, hinted, lines, epochs, seed).to_bytes())


def ccg_evaluate(
    *,
    treebank: StrPath | None = None,
    gmb: StrPath | None = None,
    pmb: StrPath | None = None,
    text: StrPath | None = None,
    model: StrPath | None = None,
    tokenized: bool = False,
    threads: int | None = None,
    encoding: str = "utf-8",
) -> "Evaluation":
    """Parses the words of one file, given as for `ccg_train`. Plain `text` yields only coverage and speed."""
    from reorder.parser import Parser
    from reorder.parser.conventions import read_gmb, read_pmb
    from reorder.parser.evaluation import evaluate
    from reorder.parser.treebank import Sentence, read_treebank

    def read_text(file: TextFile) -> list[Sentence]:
        lines = map(split_words if tokenized else _tokenize, file.lines())
        if sentences := [Sentence(words) for words in lines if words]:
            return sentences
        raise input_error(file.name, None, "holds no words", "give a file with a sentence on each line")

    readers = zip((treebank, gmb, pmb, text), (read_treebank, read_gmb, read_pmb, read_text), strict=True)
    given = [(path, read) for path, read in readers if path is not None]
    if len(given) != 1:
        raise TartibError("evaluation takes one file; give one of --treebank, --gmb, --pmb and --text")
    [(path, read)] = given
    return evaluate(Parser(model, threads=threads), read(TextFile(path, encoding)))


def _tokenize(line: str) -> list[str]:
    return token_forms(line, "en")
