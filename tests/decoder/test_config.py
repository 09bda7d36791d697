import gzip
import math

import pytest

from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.errors import TartibError
from oracles.backoff import arpa_text

INI = """\
# a comment
[distortion-limit]
6
[feature]
UnknownWordPenalty
WordPenalty
PhraseDictionaryMemory name=TM0 num-features=1 path=pt input-factor=0 output-factor=0
LexicalReordering num-features=3 type=msd-fe input-factor=0 output-factor=0 path=ro
Distortion
KENLM name=LM0 factor=0 path=lm order=2
[weight]
TM0= 0.5
WordPenalty0= -1
"""
FILES = {
    "pt": "a ||| x ||| 0.5 ||| 0-0\nb ||| y z ||| 0.25 ||| 0-1\n<3 ||| love ||| 1\na ||| q ||| 0.01\n",
    "ro": "a ||| x ||| 0.1 0.1 0.8\na ||| x ||| 0.5 0.25 0.25\n",
    "lm": arpa_text(
        {(word,): (-1.0, 0) for word in ("<unk>", "<s>", "</s>", "x", "y", "z")} | {("x", "y"): (-0.5, 0)}
    ),
}


def decoder(folder, ini=INI, **files):
    for name, text in (FILES | files | {"moses.ini": ini}).items():
        (folder / name).write_text(text)
    return Decoder(read_config(folder / "moses.ini"))


def best(decoder, line):
    return next(decoder.translate([line]))[0]


def test_an_nbest_line_has_moses_layout(tmp_path):
    assert best(decoder(tmp_path), "a b").nbest_line(7) == (
        "7 ||| x y z  ||| LexicalReordering0= -0.693147 0 0 Distortion0= 0 LM0= -8.05905 "
        "WordPenalty0= -3 TM0= -2.07944 ||| -6.79192"
    )


def test_phrases_tell_where_they_came_from(tmp_path):
    _, second, third = best(decoder(tmp_path), "a b c").phrases
    assert (second.start, second.end, second.words, second.links) == (1, 2, ("y", "z"), ((0, 1),))
    assert (second.orientation, second.unknown) == ("monotone", False)
    assert (third.words, third.unknown) == (("c",), True)


def test_lines_of_one_source_phrase_need_not_be_adjacent(tmp_path):
    assert [t.text for t in next(decoder(tmp_path).translate(["a"], nbest=5))] == ["x", "q"]


def test_an_empty_line_has_an_empty_translation_with_no_scores(tmp_path):
    translation = best(decoder(tmp_path), " ")
    assert (translation.text, translation.score, translation.phrases) == ("", 0, [])


def test_words_that_look_like_syntax_are_ordinary(tmp_path):
    model = decoder(tmp_path)
    for word in ["|", "|||", "a|b", "[x]", "[]", "(((", "<", "<s>", "</s>", "&amp;", "NULL", "UNK", "&#x7c;"]:
        translation = best(model, word)
        assert translation.text == translation.phrases[0].words[0] == word
        assert translation.score == best(model, "unseen").score
        assert translation.nbest_line(0).count("|||") == 3
    assert best(model, "<3").text == "love"


def test_default_scores_and_the_count_of_words_unknown_to_the_lm(tmp_path):
    ini = INI.replace("path=ro", "path=ro default-scores=0.25,1,1").replace("order=2", "oov-feature=1")
    features = best(decoder(tmp_path, ini), "c").features
    assert features["LexicalReordering0"] == pytest.approx([math.log(0.25), 0, 0])
    assert features["LM0"][1] == 1
    assert features["UnknownWordPenalty0"] == [-100]


def test_a_table_conditioned_on_the_source_alone(tmp_path):
    ini = INI.replace("msd-fe input-factor=0 output-factor=0", "msd-f input-factor=0")
    translation = best(decoder(tmp_path, ini, ro="b ||| 0.5 0.3 0.2\n"), "b")
    assert translation.features["LexicalReordering0"] == pytest.approx([math.log(0.5), 0, 0])


def test_several_phrase_tables_compete(tmp_path):
    ini = (
        INI + "[mapping]\n0 T 0\n1 T 1\n[feature]\nPhraseDictionaryMemory name=TM1 num-features=1 path=pt2\n"
    )
    translation = best(decoder(tmp_path, ini, pt2="c ||| y ||| 0.5\n"), "a c")
    assert translation.text == "x y"
    assert translation.features["TM0"] == translation.features["TM1"] == pytest.approx([math.log(0.5)])


def test_factored_input(tmp_path):
    ini = INI.replace("pt input-factor=0", "pt input-factor=0,1") + "[input-factors]\n0\n1\n"
    model = decoder(tmp_path, ini, pt="a|N ||| x ||| 1\na|V ||| y ||| 1\n")
    assert best(model, "a|V").text == "y"
    with pytest.raises(
        TartibError, match=r"input:2: 'a' lacks a factor; write each word as factor0\|factor1"
    ):
        list(model.translate(["a|N", "a"]))


def test_a_line_past_the_limit_does_not_stop_the_rest(tmp_path):
    results = decoder(tmp_path, INI + "[max-sentence-length]\n2\n").translate(["a", "a a a", "b"])
    assert [next(results)[0].text for _ in range(3)] == ["x", "", "y z"]
    with pytest.raises(TartibError, match="input:2: 3 words, and the limit is 2"):
        next(results)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("# a comment", "hello", "ini:1: text before the first"),
        ("[distortion-limit]", "[distortion-limit", "ini:2: .* no closing bracket"),
        ("[distortion-limit]", "[distorsion-limit]", "ini:2: .* not supported; try distortion-limit"),
        ("\n6\n", "\nsix\n", "ini:3: 'six' is not allowed here"),
        ("\n6\n", "\n6\n[stack]\n7\n8\n", "ini:6: stack has 2 values"),
        ("\nDistortion", "\nGlobalLexicalModel", "ini:9: the feature GlobalLexicalModel is not supported"),
        ("\nDistortion", "\nDistortion\nDistortion", "ini:10: there are two Distortion"),
        ("name=LM0", "name=TM0", "ini:10: two features are named TM0"),
        ("path=pt", "path=nowhere", "ini:7: there is no file .*nowhere"),
        ("path=pt", "path=my pt", "ini:7: 'pt' is not key=value"),
        ("path=pt", "", "ini:7: PhraseDictionaryMemory has no path"),
        ("order=2", "order=2 colour=red", "ini:10: colour of KENLM is not supported"),
        ("num-features=3", "num-features=6", "ini:8: .* set num-features=3"),
        ("msd-fe", "msd-e", "ini:8: .* unknown part 'e'"),
        ("LM0 factor=0", "LM0 factor=1", "ini:10: LM0 reads factor 1, which TM0 does not output"),
        *(
            ("[weight]", f"{line}\n[weight]", "ini:11: X reads factor 2, which the input lacks")
            for line in (
                "OpSequenceModel name=X path=pt input-factor=2\n[weight]\nX= 1 1 1 1 1",
                "WordTranslationFeature name=X input-factor=2",
                "SourceWordDeletionFeature name=X factor=2",
            )
        ),
        ("pt input-factor=0", "pt input-factor=1", "ini:7: the input has no factor 1"),
        ("TM0= 0.5", "TM0= 0.5 0.5", "ini:12: TM0 has 2 weight.*; give 1"),
        ("TM0= 0.5", "TM0= nan", "ini:12: 'nan' is not allowed"),
        ("TM0= 0.5", "TM0 0.5", "ini:12: .* not a line of weights"),
        ("TM0= 0.5", "TM9= 0.5", "ini:12: there is no feature TM9"),
        ("[weight]", "[mapping]\n0 T 0\n0 G 0\n[weight]", "ini:13: there is no generation table"),
        ("[weight]", "[search-algorithm]\n3\n[weight]", "ini:12: search-algorithm 3 is not supported"),
        (INI, "", "ini: there is no phrase table"),
    ],
)
def test_a_broken_configuration_is_refused_at_its_line(tmp_path, old, new, message):
    with pytest.raises(TartibError, match=message):
        decoder(tmp_path, INI.replace(old, new))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("pt", "a ||| x ||| 1\nb ||| y", "pt:2: expected 'source"),
        ("pt", "a ||| x ||| 1 1\n", "pt:1: 2 scores, but the configuration expects 1"),
        ("pt", "a ||| x ||| -0.5\n", "pt:1: '-0.5' is not a probability"),
        ("pt", "a ||| x ||| 1 ||| 0-1\n", "pt:1: the links '0-1' reach outside"),
        ("pt", "a ||| x ||| 1 ||| 0-\n", "pt:1: '0-' are not links"),
        ("pt", "", "pt: has no phrase pairs"),
        ("ro", "a ||| x ||| 0.5 0.2\n", "ro:1: 2 scores"),
        ("ro", "0.5 0.2 0.3\n", "ro:1: expected 'source"),
    ],
)
def test_a_broken_table_is_refused_at_its_line(tmp_path, name, text, message):
    with pytest.raises(TartibError, match=message):
        decoder(tmp_path, **{name: text})


def test_a_model_in_a_legacy_encoding(tmp_path):
    decoder(tmp_path)
    (tmp_path / "pt").write_bytes("größe ||| café ||| 1\n".encode("cp1252"))
    with pytest.raises(TartibError, match=r"pt:1: not valid utf-8; .* -model-encoding cp1252"):
        Decoder(read_config(tmp_path / "moses.ini"))
    (tmp_path / "moses.ini").write_text(INI + "[model-encoding]\ncp1252\n")
    assert best(Decoder(read_config(tmp_path / "moses.ini")), "größe").text == "café"


def test_a_truncated_table_is_never_a_smaller_model(tmp_path):
    decoder(tmp_path)
    (tmp_path / "pt").unlink()
    (tmp_path / "pt.gz").write_bytes(gzip.compress(FILES["pt"].encode())[:-6])
    with pytest.raises(TartibError, match=r"pt\.gz: damaged or cut short"):
        Decoder(read_config(tmp_path / "moses.ini"))
