import re

import pytest

from moses_ext.documents.formats import translate_document
from moses_ext.text import TextFile


def shout(line):
    """Keeps a translator's promises: capitals, but for tags, entities and placeholders."""
    return re.sub(r"(<[^<>]*>|&\w+;|%\w)|\w", lambda found: found[1] or found[0].upper(), line)


class Translator:
    """Translates documents with a function of a line, and remembers what it was sent."""

    shout = staticmethod(shout)

    def __init__(self, folder):
        self.folder = folder
        self.sent = []

    def __call__(self, form, document, function=shout, *, encoding="utf-8", language=None):
        path = self.folder / f"in.{form}"
        path.write_bytes(document if isinstance(document, bytes) else document.encode())
        self.sent = []

        def translate(lines):
            for line in lines:
                assert len(line.splitlines()) == 1
                self.sent.append(line)
                yield function(line)

        return translate_document(TextFile(path, encoding), form, translate, language=language)


@pytest.fixture(scope="module")
def translated(tmp_path_factory):
    return Translator(tmp_path_factory.mktemp("documents"))
