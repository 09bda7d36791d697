"""`tartib translate`."""

from typing import Annotated, Any

from typer import Argument, Option

import tartib
from moses_ext.text import TextFile
from tartib.cli.options import Encoding, Threads


def translate(
    model: Annotated[str, Argument(metavar="DIR", help="A model folder, or a moses.ini.")],
    mbr: Annotated[
        bool, Option("--mbr", help="Choose by expected BLEU among the 200 likeliest translations.")
    ] = False,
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

    A model of raw text takes raw text and gives ordinary text. Settings that are not given come from
    the model's moses.ini.
    """
    if mbr and nbest is not None:
        raise tartib.TartibError("an n-best list is in order of model score; give --mbr or --nbest, not both")
    lines = TextFile("-", encoding).lines()
    options: dict[str, Any] = {
        "distortion_limit": distortion_limit,
        "pop_limit": pop_limit,
        "max_sentence_length": max_sentence_length,
        "threads": threads,
    }
    if nbest is None:
        for translation in tartib.translate(model, lines, mbr=mbr, **options):
            print(translation.text, flush=True)
        return
    for number, found in enumerate(tartib.translate_nbest(model, lines, nbest, distinct=distinct, **options)):
        print(*(translation.nbest_line(number) for translation in found), sep="\n", flush=True)
