"""The command line. Commands parse flags and call the function of the same name in `tartib`.

They import what they need only when they run, so that `--help` and `translate` start quickly.
"""

import sys

import tartib
from tartib.cli.running import run


def main() -> None:
    def command() -> None:
        from tartib.cli.app import make_app  # within `run`, so that an early Ctrl-C is quiet too

        make_app(*sys.argv[1:2])()

    run("tartib", command)


def moses_main() -> None:
    run("tartib-moses", lambda: tartib.moses(sys.argv[1:]))
