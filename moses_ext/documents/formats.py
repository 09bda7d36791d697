"""The formats of documents, and the one way in to all of them."""

from typing import Literal

from moses_ext.documents import catalogues, pages, subtitles
from moses_ext.documents.reading import read_document
from moses_ext.documents.translating import Translate
from moses_ext.errors import TartibError
from moses_ext.text import TextFile
from moses_ext.text.language_codes import UNDETERMINED

DocumentFormat = Literal["html", "srt", "po"]

_BYTE_ORDER_MARK = "\ufeff"
# For each format, what translates a document, and what finds the encoding that it declares.
_FORMATS = {
    "html": (pages.translate_page, pages.declared_charset),
    "srt": (subtitles.translate_subtitles, None),
    "po": (catalogues.translate_catalogue, catalogues.declared_charset),
}


def translate_document(
    file: TextFile, format: str, translate: Translate, *, language: str | None = None
) -> str:
    """The translated document, to be written as UTF-8 with no change to its line ends.

    `translate` may be called several times. `language` is the target's code, for the document to declare.
    """
    if format not in _FORMATS:
        raise TartibError(f"there is no format '{format}'; give --format one of {', '.join(_FORMATS)}")
    translate_format, declared_charset = _FORMATS[format]
    document = read_document(file, declared_charset)
    text = translate_format(document, translate, None if language == UNDETERMINED else language)
    return _BYTE_ORDER_MARK + text if document.has_byte_order_mark else text
