"""The catalogues are model-written. polib is the independent reader of what comes out."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moses_ext.errors import TartibError

# A line that begins with < is only in the input, and one with > only in the output.
CATALOGUE = r"""# A title
msgid ""
msgstr ""
<"Language: \n"
>"Language: de\n"
<"Content-Type: text/plain; charset=CHARSET\n"
>"Content-Type: text/plain; charset=UTF-8\n"

#. for the translator
#: a.c:1
>#, fuzzy
#| msgid "old"
msgctxt "menu"
msgid "  say \"caf\303\251\"\n"
<msgstr ""
>msgstr "  SAY \"CAFÉ\"\n"

#, fuzzy
#~ msgid "gone"
#~ msgstr ""

>#, fuzzy
msgid ""
"usage:\n"
"\t-a   all fi"
"les"
<msgstr ""
<""
>msgstr ""
>"USAGE:\n"
>"\t-A   ALL FILES"

msgid "done"
msgstr ""
"fertig"

<#, c-format
>#, fuzzy, c-format
msgid "%d file"
msgid_plural "%d files"
<msgstr[0] ""
<msgstr[1] ""
>msgstr[0] "%d FILE"
>msgstr[1] "%d FILES"

#, fuzzy
msgid "day"
msgid_plural "days"
msgstr[0] "Tag"
<msgstr[1] ""
>msgstr[1] "DAYS"
"""


def version(mark, other):
    return "".join(line.removeprefix(mark) for line in CATALOGUE.splitlines(True) if line[0] != other)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_only_what_is_empty_is_filled(translated, end):
    before, after = (version(*marks).rstrip().replace("\n", end) for marks in ("<>", "><"))
    assert translated("po", before, language="de") == after
    assert translated("po", after, language="de") == after
    assert translated.sent == []


@pytest.mark.parametrize(
    ("rule", "forms"),
    [
        ("nplurals=1; plural=0;", ["DAYS"]),
        ("nplurals=3; plural=n==0 ? 0 : n==1 ? 1 : 2;", ["DAYS", "DAY", "DAYS"]),
        ("nplurals=INTEGER; plural=EXPRESSION;", ["DAY", "DAYS"]),
        ("nplurals=2; plural=n/0;", ["DAY", "DAYS"]),
    ],
)
def test_the_singular_goes_where_the_language_has_it(translated, rule, forms):
    file = f'msgid ""\nmsgstr "Plural-Forms: {rule}\\n"\n\nmsgid "day"\nmsgid_plural "days"\n'
    result = translated("po", file + "".join(f'msgstr[{n}] ""\n' for n in range(len(forms))))
    assert result.endswith("".join(f'msgstr[{n}] "{form}"\n' for n, form in enumerate(forms)))


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("a b %s c d %5.1f", "b a %s d c %5.1f"),
        ("a b {} c {}", "b a {} c {}"),
        ("a %1$s b %2$d", "%2$d b %1$s a"),
        ("100%% a %s", "%s a 100%%"),
    ],
)
def test_placeholders_without_numbers_keep_their_order(translated, message, expected):
    result = translated("po", f'msgid "{message}"\nmsgstr ""', lambda line: " ".join(line.split()[::-1]))
    assert result.endswith(f'msgstr "{expected}"')


def test_a_declared_encoding_and_another_language(translated, caplog):
    file = 'msgid ""\nmsgstr "Language: ja\\n"\n"Content-Type: text/plain; charset={}\\n"\n'
    file += 'msgid "a"\nmsgstr "表"\n'
    assert translated("po", file.format("SHIFT_JIS").encode("sjis"), language="en") == file.format("UTF-8")
    assert "a catalogue for ja, but the model translates into en" in caplog.text


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ('msgid "a"\nmsgstr "b\n', "in.po:2: this is not a line of a PO file"),
        ('msgid "a"\n\nmsgid "b"\nmsgstr ""', "in.po:3: msgid is out of place"),
        ('msgid "a"\nmsgstr[0] ""', r"in.po:2: msgstr\[0\] is out of place"),
        ('# c\n"a"', "in.po:2: a string without a keyword"),
        ('msgid "a"\nmsgstr ""\nmsgid "b"\n\n', "in.po:3: the entry has no msgstr"),
    ],
)
def test_errors_name_the_line(translated, file, message):
    with pytest.raises(TartibError, match=message):
        translated("po", file)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.text(' \n\t"\\#aé', min_size=1, max_size=100), min_size=1, max_size=4, unique=True))
def test_polib_reads_each_message_translated(translated, messages):
    polib = pytest.importorskip("polib")
    catalogue = polib.POFile()
    catalogue.extend(polib.POEntry(msgid=message) for message in messages)
    entries = polib.pofile(translated("po", str(catalogue)))
    assert [(e.msgid, e.msgstr, e.fuzzy) for e in entries] == [(m, m.upper(), True) for m in messages]
