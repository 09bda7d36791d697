"""Web pages."""

import logging
import re
from collections.abc import Iterator, Mapping
from functools import partial

from moses_ext.documents.html_elements import Structure
from moses_ext.documents.html_references import SPACES, Encoder, decode
from moses_ext.documents.html_tokens import Token, tokenize_html
from moses_ext.documents.reading import Document, is_utf8
from moses_ext.documents.segments import Kind, Piece, text_pieces
from moses_ext.documents.translating import Translate, is_translated, join_pieces, translate_texts

_log = logging.getLogger(__name__)

_TEXT_ATTRIBUTES = ("title", "alt", "placeholder", "aria-label", "aria-description")
_DESCRIPTIONS = ("description", "og:title", "og:description", "twitter:title", "twitter:description")
_RIGHT_TO_LEFT = ("ar", "ckb", "dv", "fa", "he", "ks", "pnb", "ps", "sd", "ug", "ur", "yi")
_CONTENT_CHARSET = re.compile(r"""charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_XML_ENCODING = re.compile(r"""<\?xml\s.*?encoding\s*=\s*["']([\w.:-]+)""", re.DOTALL)


def translate_page(page: Document, translate: Translate, language: str | None) -> str:
    tokens = list(tokenize_html(page.text))
    if tokens and tokens[-1].kind == "unfinished":
        place = f"{page.name}:{tokens[-1].line}"
        _log.warning("%s: a tag or comment is never closed, so what follows it is not translated", place)
    structure, encoder = Structure(tokens), Encoder(page.text)
    _translate_attributes(tokens, structure.translated_tags, translate, encoder, page.name)
    if language:
        tokens = [_with_language(token, language) for token in tokens]
    (pieces,) = translate_texts([list(_pieces(tokens, structure))], translate, page.name)
    return _declare_utf8(join_pieces(pieces, encoder.text), page)


def declared_charset(page: str) -> str | None:
    declarations = filter(None, map(_charset_declaration, tokenize_html(page)))
    return next((found[1] for found in declarations), None)


def _pieces(tokens: list[Token], structure: Structure) -> Iterator[Piece]:
    for kind, span in structure.spans:
        first = tokens[span.start]
        if kind is Kind.TEXT:
            yield from text_pieces(first.source, first.line, decode, SPACES)
        else:
            yield Piece(kind, "".join(tokens[index].source for index in span), first.name, first.line)


def _translate_attributes(
    tokens: list[Token], tags: list[int], translate: Translate, encoder: Encoder, name: str
) -> None:
    """Replaces the tokens that change."""
    places, texts = [], []
    for index in tags:
        wanted = _text_attributes(tokens[index])
        for key, attribute in tokens[index].attributes().items():
            if key in wanted:
                places.append((index, key, attribute.quote or '"'))
                texts.append(text_pieces(attribute.value, tokens[index].line, decode, SPACES))
    for (index, key, quote), pieces in zip(places, translate_texts(texts, translate, name), strict=True):
        if is_translated(pieces):
            value = join_pieces(pieces, partial(encoder.attribute, quote=quote))
            tokens[index] = _with_values(tokens[index], {key: value})


def _text_attributes(tag: Token) -> tuple[str, ...]:
    if tag.name == "meta" and (tag.value("name") or tag.value("property")) in _DESCRIPTIONS:
        return ("content",)
    if tag.name in ("option", "optgroup", "track"):
        return (*_TEXT_ATTRIBUTES, "label")
    # The value of a button that has a name is sent with the form.
    if tag.name == "input" and tag.value("type") in ("submit", "reset", "button") and not tag.value("name"):
        return (*_TEXT_ATTRIBUTES, "value")
    # The title of a style sheet names the set that it belongs to.
    return () if tag.name in ("link", "style") else _TEXT_ATTRIBUTES


def _with_values(tag: Token, values: Mapping[str, str]) -> Token:
    """Changes those of the attributes that the tag has with a value. The new values are already escaped."""
    source = tag.source
    for key, old in reversed(tag.attributes().items()):
        if key in values and old.value and old.value != values[key]:
            new = values[key] if old.quote else f'"{values[key]}"'
            source = source[: old.start] + new + source[old.start + len(old.value) :]
    return tag._replace(source=source)


def _with_language(tag: Token, language: str) -> Token:
    if tag.kind != "start" or tag.name not in ("html", "body"):
        return tag
    values = {
        key: language for key in ("lang", "xml:lang") if (tag.value(key) or "").split("-")[0] != language
    }
    if tag.value("dir") in ("ltr", "rtl"):
        values["dir"] = "rtl" if language in _RIGHT_TO_LEFT else "ltr"
    return _with_values(tag, values)


def _charset_declaration(token: Token) -> re.Match[str] | None:
    """The name is the first group."""
    if token.kind == "other":
        return _XML_ENCODING.match(token.source)
    if token.kind != "start" or token.name != "meta":
        return None
    if token.value("charset") or token.value("http-equiv") == "content-type":
        return _CONTENT_CHARSET.search(token.source)
    return None


def _declare_utf8(translation: str, page: Document) -> str:
    """ASCII reads the same in any encoding that a page can declare, so that is left as it is."""
    if translation.isascii():
        return translation
    sources, is_declared, is_whole = [], page.has_byte_order_mark, False
    for token in tokenize_html(translation):
        source = token.source
        is_whole |= token.name in ("html", "head")
        if found := _charset_declaration(token):
            is_declared = True
            if not is_utf8(found[1]):
                source = source[: found.start(1)] + "utf-8" + source[found.end(1) :]
        sources.append(source)
    if is_whole and not is_declared and translation != page.text:
        _log.warning('%s declares no encoding; the translation may need <meta charset="utf-8">', page.name)
    return "".join(sources)
