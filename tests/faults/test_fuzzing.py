"""Any input gives a result or a TartibError. Inputs are well-formed samples, with a few pieces changed."""

import re
from contextlib import suppress
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corpora.test_giza import FORWARD
from corpora.test_records import XLIFF_1, XLIFF_2
from corpora.test_test_sets import xml
from faults.victim import THOROUGH
from moses_ext.corpora.giza import GizaAlignment
from moses_ext.corpora.languages import Languages
from moses_ext.corpora.parallel import read_pairs
from moses_ext.decoder.config import read_config
from moses_ext.decoder.decoder import Decoder
from moses_ext.decoder.writing import config_text
from moses_ext.errors import TartibError
from moses_ext.feed import Feed
from moses_ext.ini import as_sections
from moses_ext.text import TextFile
from moses_ext.tuning import Pool, read_nbest
from reorder.parser.conventions import read_gmb, read_pmb
from reorder.parser.treebank import read_dependencies, read_treebank
from synth.dependency.conllu import read_conllu
from synth.dependency.heads import head_style
from synth.dependency.matching import match_trees
from synth.ordering.constraints import GIVEN, units_of
from synth.ordering.reading import read_bags
from synth.ordering.system import Search
from tartib.model.tuned import IniText
from tartib.model.word_ordering import open_systems

ODD = ["", " ", "\n", "\n\n", "\t", "\r", "\x0b", "\xa0", "\u2028", "\ufeff", "ے", "²", "٣", "a" * 5000]
ODD += [
    "0",
    "1",
    "2",
    "-1",
    "99",
    "1000000000",
    "9" * 5000,
    "1e999",
    "1e-999",
    "1e39",
    "nan",
    "1_0",
    "x",
    "_",
]
ODD += [*"()[]<>/\\|=#'\",.-&%~", "|||", "||", "..", "&#0;", "&x;", "&#10;", "<s>", "undefined", "idna"]

NEW_INI = """[input-factors]\n0\n[mapping]\n0 T 0\n[distortion-limit]\n6\n[stack]\n5\n[factor-delimiter]\n|
[model-encoding]\nutf-8\n[lmbr-thetas]\n-1 1\n[output-factors]\n0\n[n-best-list]\n-\n2\ndistinct\n[threads]\n1
[feature]\nUnknownWordPenalty\nWordPenalty tuneable=false\nDistortion
PhraseDictionaryMemory name=T num-features=1 path=table input-factor=0 output-factor=0 table-limit=2
LexicalReordering type=msd-backward-fe input-factor=0 output-factor=0 path=orders default-scores=1,1,1
KENLM name=L path=arpa factor=0 oov-feature=1 tuneable-components=1,0
[feature-overwrite]\nL order=3\n[weight]\nT= 0.2\nL= 0.5 1\nT_key= 2\n# untuned L= 0.1 1
[weight-overwrite]\nL= x 3\n[weight-file]\nweights\n"""
OLD_INI = """[ttable-file]\n0 0 0 1 table sparse\n[ttable-limit]\n20\n[lmodel-file]\n8 0 3 arpa
[lmodel-oov-feature]\n0\n[distortion-file]\n0-0 msd-backward-fe 3 orders\n[weight-t]\n.2\n[weight-l]\n.5
[weight-d]\n1\n1 1 1\n[weight-w]\n-1\n[weight-p]\n1\n[weight-u]\n1\n"""
FILES = {
    "table": "a ||| b ||| 0.5\n",
    "orders": "a ||| b ||| 0.2 0.3 0.5\n",
    "arpa": "\\data\\\nngram 1=3\n\n\\1-grams:\n-1\t<s>\n-1\t</s>\n-1\tb\n\n\\end\\\n",
    "weights": "T_other 0.5\n# comment\n",
}
CONLLU = """# sent_id = 1\n1-2\tthedog\t_\t_\t_\t_\t_\t_\t_\t_\n1\tthe\t_\tDET\tDT\t_\t2\tdet\t_\t_
2\tdog\t_\tNOUN\tNN\t_\t4\tnsubj\t_\t_\n2.1\tx\t_\t_\t_\t_\t_\t_\t_\t_\n3\tis\t_\tAUX\t_\t_\t4\tcop\t_\t_
4\tbig\t_\tADJ\tJJ\t_\t0\troot\t_\t_\n\n"""
DERIVATIONS = {
    "auto": "ID=1\n(<T S[dcl] 1 2> (<T NP 0 1> (<L N NN NN a N>) ) (<L S[dcl]\\NP VB VB b S[dcl]\\NP>) )\n",
    "candc": '<candc>\n<ccg sentence="1"><rule cat="NP"><lf cat="NP/N" word="a" pos="DT"/>\n'
    '<lf cat="N" word="b"/></rule></ccg><ccg/></candc>',
    "jigg": '<root><sentence><token id="t" surf="a"/><ccg root="r"><span id="r" category="NP" child="s"/>'
    '<span id="s" category="N" terminal="t"/></ccg></sentence></root>',
    "boxer": ":- op(601, xfx, (/)).\nccg(1,\nfa(np,\nt(np/n, 'a', 'a', 'DT'),\nt(n, 'b', [pos:'NN']))).\n",
    "easyccg": "ccg(1,\n lex('N','NP',\n  lf(1, 1, 'N'))).\nw(1, 1, 'a', 'a', 'NN', 'O', 'O', 'N').\n",
    "supertagged": "# comment\n\na|DT|NP/N b|NN|N\n\nc|X|(S\\NP)/NP\n",
}
TMX = """<?xml version="1.0" encoding="latin-1"?><!DOCTYPE tmx SYSTEM "tmx.dtd">\n<tmx><body><tu>
<tuv xml:lang="ur"><seg>a <ph type="lb">&lt;br/></ph>b</seg></tuv>
<tuv lang="en-GB"><seg><hi>c</hi></seg></tuv>
</tu></body></tmx>"""
MARKUP = '<zone> a <wall/> <n translation="b||c d" prob="0.5||1">a</n> </zone> <m span="0-1" english="e"/> a'


def fuzz(sample, read):
    """`read` must take the sample itself."""
    read(sample)
    pieces = re.findall(r"\w+|\W", sample)
    places, news = st.integers(0, len(pieces) - 1), st.sampled_from([*ODD, *dict.fromkeys(pieces)])

    @settings(max_examples=2000 if THOROUGH else 60)
    @given(
        st.lists(st.tuples(places, st.sampled_from([0, 1, 1, 1, 2, 5, 1000]), news), min_size=1, max_size=3)
    )
    def check(changes):
        changed = list(pieces)
        for place, length, new in changes:
            changed[place : place + length] = [new]
        try:
            read("".join(changed))
        except TartibError as error:
            assert "; " in str(error)

    check()


@pytest.fixture
def file(tmp_path):
    def write(text, name="file"):
        (tmp_path / name).write_bytes(text.encode())
        return TextFile(tmp_path / name)

    for name, text in FILES.items():
        write(text, name)
    return write


@pytest.mark.parametrize("sample", [NEW_INI, OLD_INI], ids=["new", "old"])
def test_moses_ini(file, tmp_path, sample):
    def read(text):
        config = read_config(path := file(text).path)
        list(Decoder(config, cache=tmp_path / "cache").translate(["a c"], nbest=2))
        IniText(path).untuned_weights()
        config_text(config)

    fuzz(sample, read)


def test_weight_files(file):
    ini = file(NEW_INI).path
    fuzz(FILES["weights"] + "L 1 2\n", lambda text: file(text, "weights") and read_config(ini))


@pytest.mark.parametrize("mode", ["exclusive", "constraint"])
def test_markup(file, mode):
    decoder = Decoder(read_config(file(NEW_INI).path, as_sections({"xml_input": mode})))
    fuzz(MARKUP, lambda text: [t.moses_line() for (t,) in decoder.translate(text.split("\n"))])


@pytest.mark.parametrize(
    ("input_type", "sample"),
    [(1, "a 0.5 *EPS* 0.5\nc 1\n\na 1"), (2, "((('a',0.5,1),('c',1e-1,2),),(('it\\'s',1,1),),)\n()")],
    ids=["confusion network", "lattice"],
)
def test_lattices(file, input_type, sample):
    ini = f"{NEW_INI}[inputtype]\n{input_type}\n[feature]\nInputFeature\n[xml-input]\npass-through\n"
    decoder = Decoder(read_config(file(ini).path))
    fuzz(sample, lambda text: [t.moses_line() for (t,) in decoder.translate(text.split("\n"))])


def test_generation_tables(file):
    feature = "Generation num-features=1 input-factor=0 output-factor=1 path=generation"
    table = "PhraseDictionaryMemory num-features=1 path=table"
    ini = file(f"[feature]\n{table}\n{feature}\n[mapping]\nT 0\nG 0\n").path
    fuzz(
        "b N 0.5 1\nb V|x 1e-3\n",
        lambda text: file(text, "generation") and list(Decoder(read_config(ini)).translate(["a"], nbest=2)),
    )


def test_tmx(file):
    fuzz(TMX, lambda text: list(read_pairs(file(text), Languages("file", None, "en"))))


@pytest.mark.parametrize("sample", ['ur\ten\n"a"\t"b ""c"""\n', "a ||| b\n\nc ||| d\n"], ids=["tabs", "bars"])
def test_columns(file, sample):
    fuzz(sample, lambda text: list(read_pairs(file(text), Languages("file", None, "en"))))


@pytest.mark.parametrize(
    "sample",
    [
        'Title\nid;German;English\n1;"a;\nb";"c ""d"""\n',
        '{"translation": {"de": "a", "en": "b"}}\n["c", "d"]\n',
        '[\n{"source": "a", "target": "b", "source_lang": "de"}\n]',
        XLIFF_1,
        XLIFF_2,
        xml(source=["a", "b"], A=["c", "d"]),
    ],
    ids=["csv", "json lines", "json", "xliff 1", "xliff 2", "wmt"],
)
def test_corpora(file, sample):
    fuzz(sample, lambda text: list(read_pairs(file(text), Languages("file", None, "en"))))


def test_giza(file):
    fuzz(FORWARD, lambda text: list(GizaAlignment(file(text), is_reversed=False).lines()))


def test_conllu(file):
    def read(text):
        with suppress(TartibError):
            read_dependencies(file(text))
        for tree in read_conllu(file(text)):
            units_of(head_style("function")(tree), GIVEN, Random(0))
        list(match_trees(["thedog is big"], "text", file(text)))

    fuzz(CONLLU, read)


@pytest.mark.parametrize("form", DERIVATIONS)
def test_derivations(file, form):
    def read(text):
        with suppress(TartibError):
            read_gmb(file(text))
        return [str(sentence.tree) for sentence in read_treebank(file(text))]

    fuzz(DERIVATIONS[form], read)


def test_the_pmb(file):
    rows = [("a", "np/n"), ("b~c", "n/pp"), ("of", "pp/np"), ("d", "s:dcl\\np")]
    fuzz("".join(f"{w}\t_\t_\tENS\t{tag}\n" for w, tag in rows), lambda text: read_pmb(file(text)))


def test_nbest_lists(file):
    def read(text):
        pool = Pool([["a b"], ["c"]], {"F": [True, True]})
        for sentence, candidates in zip(range(2), read_nbest(file(text).path), strict=False):
            pool.add(sentence, candidates)

    fuzz("0 ||| a b ||| F= 0.5 -1 F_x= 2 ||| 1\n0 ||| b ||| F= 1 1 ||| 0\n1 ||| c ||| F= 0 0\n", read)


@pytest.mark.parametrize("system", ["phrase", "ccg", "transition"])
def test_bags_with_constraints(trained, system):
    model = open_systems(trained(f"order-{system}"), (), Search(beam=2))

    def read(text):
        for bag in read_bags(Feed(text.split("\n")), 40, []):
            words = [word for unit in bag.units for word in unit.words]
            assert sorted(model.order(bag)[0].words) == sorted(words)

    fuzz(CONLLU.replace("4\tcop", "_\t_"), read)
