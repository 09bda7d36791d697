"""Translation memories and JSON. The samples are model-written."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tartib
from corpora.test_parallel_files import tmx
from moses_ext.errors import TartibError
from tartib.model.manifest import read_manifest

PAIRS = [("Die Farbe", "the colour"), ("Gut & schön", "Well & good")]
XLIFF_1 = """<?xml version="1.0" encoding="UTF-8"?>
<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
<file source-language="de-DE" target-language="en-GB" datatype="plaintext" original="a"><body><group>
<trans-unit id="1"><source>Die <g id="1">Farbe</g></source><target>the<x id="2" ctype="lb"/>colour</target>
<alt-trans><source>Der Ton</source><target>the hue</target></alt-trans><note>Ask Sara</note></trans-unit>
</group></body></file>
<file source-language="en" target-language="de"><body>
<trans-unit id="2"><source>Well &amp; good</source><target><![CDATA[Gut & schön]]></target></trans-unit>
</body></file></xliff>
"""
XLIFF_SEGMENTED = """<xliff version="1.2"><file source-language="de" target-language="en"><body>
<trans-unit id="1"><source>Die Farbe Gut &amp; schön</source>
<seg-source>
<mrk mtype="seg" mid="1">Die Farbe</mrk> <mrk mtype="seg" mid="2">Gut &amp; schön</mrk></seg-source>
<target><mrk mtype="seg" mid="1">the colour</mrk> <mrk mtype="seg" mid="2">Well &amp; good</mrk></target>
</trans-unit></body></file></xliff>
"""
XLIFF_2 = """<x:xliff xmlns:x="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en" trgLang="de">
<x:file id="f"><x:unit id="1"><x:originalData><x:data id="d">&lt;br/></x:data></x:originalData>
<x:segment><x:source>the<x:ph id="1" dataRef="d"/>colour</x:source><x:target>Die Farbe</x:target></x:segment>
<x:ignorable><x:source> </x:source></x:ignorable>
<x:segment><x:source><x:pc id="2">Well</x:pc> &amp; good</x:source><x:target>Gut &amp; schön</x:target>
</x:segment></x:unit></x:file></x:xliff>
"""
RECORDS = {
    "codes": lambda de, en: {"id": 7, "en": en, "de": de},
    "names": lambda de, en: {"English": en, "German": de},
    "roles": lambda de, en: {"tgt": en, "src": de},
    "nested": lambda de, en: {"id": "7", "translation": {"en": en, "de": de}},
    "with languages": lambda de, en: {"source": en, "target": de, "source_lang": "en", "target_lang": "de"},
    "lists": lambda de, en: [de, en],
}
LAYOUTS = {
    "lines": lambda records: "".join(f"{json.dumps(record)}\n" for record in records),
    "array": lambda records: json.dumps(records, ensure_ascii=False),
    "indented": lambda records: json.dumps(records, indent=2),
}


@pytest.mark.parametrize("text", [XLIFF_1, XLIFF_SEGMENTED, XLIFF_2], ids=["1.2", "segmented", "2.0"])
def test_xliff_gives_its_segments_in_the_direction_asked_for(read, text):
    assert read(text) == read(text.encode("utf-16"), "de") == PAIRS
    assert read(text, "en", "de") == [pair[::-1] for pair in PAIRS]


@pytest.mark.parametrize(
    "text", [XLIFF_1, XLIFF_2, tmx({"de": "ja", "en": "yes"})], ids=["1.2", "2.0", "tmx"]
)
def test_markup_is_neither_scored_nor_taken_for_one_side(tmp_path, text):
    (path := tmp_path / "memory").write_text(text)
    with pytest.raises(TartibError, match="memory: this is a translation memory"):
        tartib.score(path, path)
    with pytest.raises(TartibError, match=r"memory: this is a translation memory.* --parallel"):
        tartib.train(source=path, target=path, out=tmp_path / "model")


def test_a_copy_that_awaits_translation_is_no_target(read):
    text = XLIFF_1.replace("<target><![CDATA[Gut & schön]]>", '<target state="new">Well &amp; good')
    assert read(text) == [PAIRS[0], ("", "Well & good")]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("record", RECORDS)
def test_json_gives_its_pairs(read, record, layout):
    assert read(LAYOUTS[layout]([RECORDS[record](*pair) for pair in PAIRS]), "de") == PAIRS


texts = st.text('aä😀 \t",:[]{}\\\u2028', max_size=8).map("x{}x".format)


@given(st.lists(st.tuples(texts, texts), min_size=1, max_size=3), st.data())
def test_any_text_comes_back_from_json(read, pairs, data):
    record, layout = (data.draw(st.sampled_from(list(kinds.values()))) for kinds in (RECORDS, LAYOUTS))
    assert read(layout([record(*pair) for pair in pairs]), "de") == pairs


def test_another_variant_is_taken_with_a_warning(read, caplog):
    assert read(tmx(*[{"de": "Farbe", "en-US": "color"}] * 2), "de", "en-GB") == [("Farbe", "color")] * 2
    assert caplog.text.count("corpus:3: the unit has no en-gb, so en-us is taken") == 1


@pytest.mark.parametrize("code", [" ", "&lt;/p>", "&amp;nbsp;", "&lt;/li>&lt;li>", "\\par ", ""])
def test_a_code_that_parted_words_leaves_a_space(read, code):
    assert read(tmx({"de": "Die Farbe", "en": f"the<ph>{code}</ph>colour"})) == PAIRS[:1]


def test_three_letter_codes_choose_their_tokeniser(tmp_path):
    (memory := tmp_path / "memory").write_text(tmx({"deu": "Die Kunst", "fra": "l'art"}))
    tartib.train(parallel=memory, target_lang="fr", reordering="none", threads=1, out=tmp_path / "model")
    settings = read_manifest(tmp_path / "model").settings
    assert (settings["source_lang"], settings["target_lang"]) == ("de", "fr")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": "ja", "b": "yes"}\n', ": the keys a, b do not name a source and a target"),
        ('{"de": "ja", "en": "yes"}\n{"de": "nein", "en\n', ":2: not valid JSON"),
        ('{"de": "ja", "en": ["yes", "yeah"]}\n', ":1: 'en' is not one text"),
        ('{"fr": "oui", "en": "yes"}\n', ": no unit has both 'de' and 'en'"),
        ('[{"de": "ja", "en": "yes"},\n', ": the JSON array is cut short"),
        ('{"de": "ja", "en": "\\ud800"}\n', ": pair 1 has .* which is not text"),
        (XLIFF_2.replace("x:target", "x:note"), ": no unit has a <target>"),
        (XLIFF_2.replace('"de"', '"fr"'), ": no unit has both 'de' and 'en'"),
    ],
    ids=range(8),
)
def test_what_is_ambiguous_or_broken_is_refused(read, text, message):
    with pytest.raises(TartibError, match=f"corpus{message}"):
        read(text, "de")
