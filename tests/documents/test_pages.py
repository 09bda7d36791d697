"""The pages are model-written. `html.parser` is the independent reader of what comes out."""

import gzip
import html
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moses_ext.errors import TartibError

TEXT_ATTRIBUTES = {"title", "alt", "placeholder", "aria-label", "content", "label", "value"}


class Outline(HTMLParser):
    """A page's markup, less the values that are text, and its text."""

    def __init__(self, page):
        super().__init__()
        self.markup, self.text, self.values = [], "", []
        self.feed(page)
        self.close()

    def handle_starttag(self, tag, attrs):
        self.markup.append((tag, [(key, key in TEXT_ATTRIBUTES or value) for key, value in attrs]))
        self.values += [value for key, value in attrs if key in TEXT_ATTRIBUTES]

    def handle_endtag(self, tag):
        self.markup.append(f"/{tag}")

    def handle_comment(self, data):
        self.markup.append(data)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("<P CLASS=x>\r\n  one\r\n  two \r\n</P >", "<P CLASS=x>\r\n  ONE TWO \r\n</P >"),
        ("<p>go <a\nhref='/a>b' title=up>here</a>.", "<p>GO <a\nhref='/a>b' title=\"UP\">HERE</a>."),
        ("<title>a <b> c</title>", "<title>A &lt;B&gt; C</title>"),
        ("<script>a<b;'</p>'</script>c", "<script>a<b;'</p>'</script>C"),
        ("<script><!--<script>a</script>b--></script>c", "<script><!--<script>a</script>b--></script>C"),
        ("<script src='a'/>b<style>c</STYLE>d", "<script src='a'/>B<style>c</STYLE>D"),
        ("<pre>a <b title=t>b</b></pre>c", "<pre>a <b title=t>b</b></pre>C"),
        ("<b><pre>a</b>b</pre>c", "<b><pre>a</b>b</pre>C"),
        ("<textarea placeholder='a'><p>b</textarea>c", "<textarea placeholder='A'><p>b</textarea>C"),
        ("a<!-- <p>b -->c<!-->d<?php e > f ?>g", "A<!-- <p>b -->C<!-->D<?php e > f ?>G"),
        ("a <code>b <i>c</i></code> d", "A <code>b <i>c</i></code> D"),
        ("a <svg><path d=m><text>b</text></svg> c", "A <svg><path d=m><text>b</text></svg> C"),
        ("<p translate=NO title=t>a<p>b", "<p translate=NO title=t>a<p>B"),
        (
            "<li class='x notranslate'>a<ul><li>b</ul>c<li>d",
            "<li class='x notranslate'>a<ul><li>b</ul>c<li>D",
        ),
        ("<tr><td translate=no>a<td>b", "<tr><td translate=no>a<td>B"),
        ("<i translate=no>a<b translate=yes>b</b>c</i>d", "<i translate=no>a<b translate=yes>B</b>c</i>D"),
        ("<div translate=no><div>a</div>b</div>c", "<div translate=no><div>a</div>b</div>C"),
        ("<img translate=no alt=a>b<img alt='c' src=d>", "<img translate=no alt=a>B<img alt='C' src=d>"),
        ('<meta content="a" name="Description">', '<meta content="A" name="Description">'),
        ('<meta content="a" name="viewport">', '<meta content="a" name="viewport">'),
        ("<input type=submit value='a'><input value='b'>", "<input type=submit value='A'><input value='b'>"),
        ("<b>a<i>b</b>c</i>d</u><p>e < f", "<b>A<i>B</b>C</i>D</u><p>E &lt; F"),
        ("&nbsp;a&nbsp;b &copy; &amp;lt; R&D", "&nbsp;A&nbsp;B &copy; &amp;LT; R&amp;D"),
        ("", ""),
    ],
)
def test_only_the_text_changes(translated, page, expected):
    assert translated("html", page) == expected


@pytest.mark.parametrize(
    ("page", "sent"),
    [
        ("<p>caf&eacute; &#8217;s\n&quot;a&#60;b&quot;</p>", ['café ’s "a&lt;b"']),
        ("<a href=x><b> one </b></a><p>one", ["one"]),
        ("<a href=x>one</a> | <a href=y>two</a>", ["one", "two"]),
        ("<a href=x>one</a> or <kbd>q</kbd>", ['<a id="0">one</a> or <var>6</var>']),
        ("<b>one</b> <i>two</i>", ['<b id="0">one</b> <i id="4">two</i>']),
        ("one<br>two<p>12.5 &gt; 3<p><code>x</code>", ["one", "two"]),
        ("<code>x</code>。", ["<var>0</var>。"]),
    ],
)
def test_what_the_translator_reads(translated, page, sent):
    translated("html", page)
    assert translated.sent == sent


def test_tags_move_with_their_words(translated):
    page = "<a href=1>x</a> of <a href=2 title=t>y <code>z</code></a>"
    swapped = translated("html", page, lambda line: " ".join(line.split(" of ")[::-1]))
    assert swapped == "<a href=2 title=t>y <code>z</code></a> <a href=1>x</a>"


def test_an_element_that_is_not_closed_stays_last(translated):
    backwards = translated("html", "<p>a b <code>c</p>", lambda line: " ".join(line.split()[::-1]))
    assert backwards == "<p>b a <code>c</p>"


@pytest.mark.parametrize(
    "damage",
    [
        lambda line: line.replace("<", "< "),
        lambda line: line.replace("</b>", ""),
        lambda line: line.replace("</b>", "</b></b>"),
        lambda line: line.replace("</i></b>", "</b></i>"),
        lambda line: re.sub("<var>.*</var>", "", line),
    ],
)
def test_lost_tags_give_a_translation_in_parts(translated, caplog, damage):
    page = "\n<p>a <b>b <i>c</i></b> d <tt>e</tt> f"
    result = translated("html", page, lambda line: damage(translated.shout(line)))
    assert result == "\n<p>A <b>B <i>C</i></b> D <tt>e</tt> F"
    assert "in.html:2: the translation lost" in caplog.text


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.sampled_from([*"<>&\"'= x", "<b>", "</b>", "</p>", "<!--", "&copy;", "&#60;", "<var>9</var>"])
    )
)
def test_what_the_model_writes_is_text(translated, parts):
    said = f"z{' '.join(''.join(parts).split())}z"
    page = "<title>a</title><p title=b><img alt='c'><img alt=\"d\">e</p>"
    result = Outline(translated("html", page, lambda line: said))
    assert result.markup == Outline(page).markup
    assert (result.text, result.values) == (said * 2, [said] * 3)


SOUP = [
    *(f"<{slash}{name}>" for name in ("p", "b", "a", "li", "code", "pre", "div") for slash in ("", "/")),
    *("<br>", "<img alt='w'>", "<b translate=no>", "<a translate=yes>", "<!-- c -->", "<script>s</script>"),
    *("w", "v u", " ", "\r\n", "&amp;", "&eacute;", "&nbsp;", "< ", ">", "很"),
]


def mirror(line):
    """The words and elements of a line from last to first."""
    stack = [[]]
    for part in re.findall(r"<var>\d+</var>|<[^>]*>|&\w+;|.", line):
        if part.startswith("</"):
            opening, *content = stack.pop()
            stack[-1].append(opening + "".join(content[::-1]) + part)
        elif re.fullmatch(r'<\w+ id="\d+">', part):
            stack.append([part])
        else:
            stack[-1].append(part)
    (parts,) = stack
    return "".join(parts[::-1])


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(SOUP), max_size=25).map("".join))
def test_tag_soup_keeps_its_tags_and_its_text(translated, page):
    assert translated("html", page, str) == page
    before, after = Outline(page), Outline(translated("html", page))
    assert after.markup == before.markup
    assert after.text.upper().split() == before.text.upper().split()

    mirrored = Outline(translated("html", page, mirror))
    assert not any(line.count("<") != mirror(line).count("<") for line in translated.sent)
    assert sorted(map(str, mirrored.markup)) == sorted(map(str, before.markup))
    assert sorted("".join(mirrored.text.split())) == sorted("".join(before.text.split()))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([*"<>/!-?='\" a&#;\n", "<a ", "title", "<script>", "<![CDATA["])).map("".join)
)
def test_any_text_comes_back_from_a_translator_that_copies(translated, page):
    assert translated("html", page, str) == page


def test_real_pages(translated):
    pages = [path for path in sorted(Path("/usr/share/doc").rglob("*.html")) if path.stat().st_size < 30_000]
    pages = [page for path in pages[:: 1 + len(pages) // 15] if (page := path.read_bytes()).isascii()]
    if not pages:
        pytest.skip("this system has no HTML manuals")
    for page in pages:
        assert translated("html", page, str).encode() == page
        before, after = Outline(page.decode()), Outline(translated("html", page))
        assert after.markup == before.markup
        assert after.text != before.text
        assert after.text.upper().split() == before.text.upper().split()


@pytest.mark.parametrize(
    ("declaration", "encoding", "text"),
    [
        ("<meta charset={}>", "gb2312", "镕"),  # only in the extension that browsers read
        ("<meta http-equiv=Content-Type content='text/html; charset={}'>", "windows-1256", "ٹ"),
        ("<!-- <meta charset=koi8-r> --><meta charset='{}'/>", "ISO-8859-1", "’É"),
        ('<?xml version="1.0" encoding="{}"?>', "Shift_JIS", "表"),
    ],
)
def test_a_declared_encoding_is_read_and_corrected(translated, declaration, encoding, text):
    page = declaration.format(encoding) + f"<p>a {text}"
    expected = declaration.format("utf-8") + f"<p>A {text}"
    codec = {"gb2312": "gbk", "ISO-8859-1": "cp1252"}.get(encoding, encoding)
    assert translated("html", page.encode(codec)) == expected
    assert translated("html", page.encode()) == expected  # converted, with the old declaration
    assert translated("html", page.encode("gb18030"), encoding="gb18030") == expected
    assert translated("html", gzip.compress(page.encode("utf-16"))) == "\ufeff" + expected


def test_the_language_and_direction_are_the_targets(translated):
    page = "<html lang='ur-PK' dir=rtl><body><q lang=fr>a</q>"
    assert translated("html", page, language="en") == "<html lang='en' dir=\"ltr\"><body><q lang=fr>A</q>"
    assert (
        translated("html", page, str, language="ur") == translated("html", page, str, language="und") == page
    )


def test_errors_and_warnings_name_the_line(translated, caplog):
    with pytest.raises(TartibError, match=r"in.html:2: not valid utf-8; it looks like gb18030"):
        translated("html", "<p>\n<p>我今天想去图书馆看书。".encode("gb18030"))

    def refuse(line):
        if line == "b":
            raise TartibError("too long")
        return line

    with pytest.raises(TartibError, match=r"in.html:3: too long"):
        translated("html", "<p>a\n<p>\nb", refuse)
    with pytest.raises(TartibError, match="no format 'doc'; give --format one of html, srt, po"):
        translated("doc", "a")
    assert translated("html", "a\n<a href='b>c") == "A\n<a href='b>c"
    assert "in.html:2: a tag or comment is never closed" in caplog.text
    translated("html", "<html>a", lambda line: "é")
    assert "declares no encoding" in caplog.text


@pytest.mark.parametrize(
    "unit",
    ["<", "<a ", "<a b='", "<!--", "<b>x", "<b>x</i>", "<li><b>", "<code>", "&#1", " ", "<title>", "x=y "],
)
def test_a_page_of_one_endless_pattern_keeps_its_tags(translated, unit):
    """So long that quadratic work would not end."""
    page = "<i " * (unit == "x=y ") + unit * 20_000 + "x>" + "</b>" * 20_000
    assert html.unescape(translated("html", page)).lower().count("</b>") == 20_000
