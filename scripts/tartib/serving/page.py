"""The page on which to try a sentence. It is a plain form, with no script."""

from xml.etree.ElementTree import Element, tostring

from aiohttp import web

from moses_ext.decoder import Translation
from tartib.report.charts import legend
from tartib.report.markup import Content, direction, note, style, tag
from tartib.report.reordering import reordering_figure
from tartib.serving.batching import Batcher, Wanted
from tartib.serving.json_api import Analyse, lines_of
from tartib.serving.listening import status_of, translate

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'"
_LONGEST = 600  # characters, which fit in an address however they are escaped


def page_route(batcher: Batcher, analyse: Analyse, title: str, source_lang: str | None) -> web.RouteDef:
    def card(line: str, best: Translation) -> Element:
        figure = reordering_figure(analyse(line, best))
        text = tag("p.source", best.text, dir=direction(best.text), id="translation")
        return tag("article", tag("h3", "Translation"), text, tag("div.scroll.moves", figure), legend())

    async def page(request: web.Request) -> web.Response:
        typed, status = request.query.get("text", ""), 200
        result: Content = note("Type a sentence, to see its phrases, their labels and how they move.")
        try:
            if line := " ".join(lines_of(typed)).strip():
                (answer,) = await translate(batcher, [line], Wanted())
                result = card(line, answer.best)
        except Exception as error:
            status, message = status_of(error)
            result = tag("p", f"Not translated: {message}.", role="alert")
        html = tostring(_page(title, _form(typed, source_lang), result), encoding="unicode", method="html")
        headers = {"Content-Security-Policy": _POLICY}
        return web.Response(
            text=f"<!DOCTYPE html>\n{html}\n", status=status, headers=headers, content_type="text/html"
        )

    return web.get("/", page)


def _form(typed: str, language: str | None) -> Element:
    field = tag(
        "input.source",
        name="text",
        value=typed,
        maxlength=_LONGEST,
        lang=language,
        dir=direction(typed) if typed else "auto",
        aria_label="Sentence to translate",
        autofocus="",
    )
    return tag("form", field, tag("button", "Translate"))


def _page(title: str, form: Element, result: Content) -> Element:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{title} · Tartib"),
        style("figures.css", "page.css"),
    )
    return tag(
        "html", head, tag("body", tag("header", tag("h1", title)), tag("main", form, result)), lang="en"
    )
