"""`tartib translate`."""

from typing import Annotated

from typer import Argument, Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.options import Encoding, Threads


def translate(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder, or a moses.ini.")],
    nbest: Annotated[
        int | None, Option(metavar="N", help="Print N derivations of each line, as a Moses n-best list.")
    ] = None,
    distinct: Annotated[bool, Option("--distinct", help="With --nbest, list no translation twice.")] = False,
    distortion_limit: Annotated[
        int | None, Option(help="Longest jump in the source; -1 for no limit.")
    ] = None,
    pop_limit: Annotated[
        int | None, Option(help="Hypotheses in each stack. More is slower, and finds better model scores.")
    ] = None,
    max_sentence_length: Annotated[
        int | None, Option(help="Leave lines with more words untranslated.  [default: 10000]")
    ] = None,
    encoding: Encoding = "utf-8",
    threads: Threads = None,
) -> None:
    """Translate standard input, line by line.

    Settings that are not given come from the model's moses.ini.
    """
    lists = tartib.translate_nbest(
        model,
        TextFile("-", encoding).lines(),
        1 if nbest is None else nbest,
        distinct=distinct,
        distortion_limit=distortion_limit,
        pop_limit=pop_limit,
        max_sentence_length=max_sentence_length,
        threads=threads,
    )
    for sentence_id, translations in enumerate(lists):
        lines = [translations[0].text] if nbest is None else [t.nbest_line(sentence_id) for t in translations]
        print(*lines, sep="\n", flush=True)
