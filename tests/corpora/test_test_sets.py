"""WMT's SGML and XML, wherever sentences are read. The samples are model-written."""

import shutil
from xml.sax.saxutils import escape

import pytest
import sacrebleu

import tartib
from moses_ext.errors import TartibError
from tartib.pipeline.bitext import Bitext
from tartib.pipeline.inputs import Inputs

SOURCE = ["Der Hund schläft im Haus .", "R&D kostet < 5 Euro am Tag ."]
REFERENCE = ["The dog sleeps in the house .", "R&D costs < 5 euros a day ."]
SECOND = ["The dog is asleep in the house .", "R&D costs under 5 euros per day ."]
OUTPUT = ["The dog is asleep in a house .", "R&D costs < 5 euros per day ."]


def sgml(kind, *versions, order=list):
    """As WMT's, which leave `&` and `<` bare. Each line is a document."""
    documents = (
        f'<doc sysid="{name}" docid="d{number}" genre="news">\n<p>\n<seg id="1">{line}</seg>\n</p>\n</doc>\n'
        for name, lines in zip("AB", versions, strict=False)
        for number, line in order(list(enumerate(lines)))
    )
    return f'<{kind} setid="test" srclang="any" trglang="en">\n{"".join(documents)}</{kind}>\n'


def xml(**parts):
    tags = {
        "source": 'src lang="de"',
        "A": 'ref lang="en" translator="A"',
        "B": 'ref lang="en" translator="B"',
        "ours": 'hyp lang="en" system="ours"',
        "theirs": 'hyp lang="en" system="theirs"',
    }
    text = "<?xml version='1.0' encoding='utf-8'?>\n<dataset id=\"test\">\n<collection id=\"general\">\n"
    text += '<doc id="d" origlang="de">\n'
    for name, lines in parts.items():
        segments = "".join(f'<seg id="{n}">{escape(line)}</seg>\n' for n, line in enumerate(lines, 1))
        text += f"<{tags[name]}><p>\n{segments}</p></{tags[name][:3]}>\n"
    return f"{text}</doc>\n</collection>\n</dataset>\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def bleu(*references, hypothesis=OUTPUT):
    return pytest.approx(sacrebleu.corpus_bleu(hypothesis, references).score)


def score(hypothesis, references):
    return tartib.score(hypothesis, references, wordnet=False, threads=1).bleu


def test_sgml_scores_as_its_segments(saved):
    output, reference = saved(sgml("tstset", OUTPUT), "out"), saved(sgml("refset", REFERENCE), "ref")
    assert score(output, reference) == score(OUTPUT, reference) == bleu(REFERENCE)
    assert score(saved(sgml("srcset", SOURCE), "src"), reference) == bleu(REFERENCE, hypothesis=SOURCE)
    assert score(output, saved(sgml("refset", REFERENCE, SECOND), "both")) == bleu(REFERENCE, SECOND)


def test_documents_are_matched_by_their_ids(saved):
    output, first = (
        saved(sgml("tstset", OUTPUT, order=reversed), "out"),
        saved(sgml("refset", REFERENCE), "a"),
    )
    second = saved(sgml("refset", SECOND, order=reversed), "b")
    assert score(output, [first, second]) == bleu(REFERENCE, SECOND)


def test_one_xml_file_serves_every_role(saved, cli):
    path = saved(xml(source=SOURCE, A=REFERENCE, B=SECOND, ours=OUTPUT), "all.xml")
    assert score(path, path) == bleu(REFERENCE, SECOND)
    assert score(path, f"{path}#B") == bleu(SECOND)
    assert tartib.inspect_order(path, path) == tartib.inspect_order(saved("\n".join(OUTPUT), "out"), path)
    piped = cli("score", "-", "--reference", f"{path}#A", "--threads", 1, stdin=sgml("tstset", OUTPUT))
    assert f"{sacrebleu.corpus_bleu(OUTPUT, [REFERENCE]).score:.2f}" in piped


def test_a_source_may_be_the_reference_of_the_other_direction(saved, caplog):
    assert score(SOURCE, saved(sgml("srcset", SOURCE), "src")) == pytest.approx(100)
    assert "src holds only a source, which is taken as the reference" in caplog.text


def test_systems_are_compared_by_their_segments(saved):
    path = saved(xml(source=SOURCE, A=REFERENCE, ours=OUTPUT, theirs=SECOND), "all.xml")
    only = saved(xml(source=SOURCE, ours=OUTPUT), "only.xml")
    plain = [saved("\n".join(lines), str(n)) for n, lines in enumerate((OUTPUT, SECOND, REFERENCE))]
    options = {"trials": 10, "wordnet": False, "threads": 1}
    expected = tartib.compare({"source": plain[0], "b": plain[1]}, plain[2], **options)
    assert tartib.compare({"source": only, "b": f"{path}#theirs"}, path, **options) == expected
    with pytest.raises(
        TartibError, match=r"all.xml: holds 2 versions .* among ours, theirs, as in .*#theirs"
    ):
        score(path, path)


def test_tuning_takes_the_segments(saved, stored_model, demo_corpus, tmp_path):
    source, reference = ((demo_corpus / f"test.{side}").read_text().splitlines()[:5] for side in ("ur", "en"))
    path = saved(xml(source=source, A=reference), "dev.xml")
    model = stored_model("phrase-tokenized")
    copy = shutil.copytree(model, tmp_path / "copy")
    options = {"max_iterations": 2, "nbest": 5, "threads": 1}
    found, expected = (
        tartib.tune(model, path, path, **options),
        tartib.tune(copy, source, reference, **options),
    )
    assert found.best.bleu == expected.best.bleu > 0


def test_a_test_set_is_a_corpus(saved, read, tmp_path):
    source, target = (
        saved(sgml("srcset", SOURCE), "src"),
        saved(sgml("refset", REFERENCE, order=reversed), "ref"),
    )
    sides = Bitext(source, target).add_to(Inputs("utf-8", tmp_path))
    assert [list(side.lines()) for side in sides[:2]] == [SOURCE, REFERENCE]
    assert read(xml(source=SOURCE, A=REFERENCE), "de") == list(zip(SOURCE, REFERENCE, strict=True))
    assert read(xml(source=SOURCE, A=REFERENCE), "en", "de") == list(zip(REFERENCE, SOURCE, strict=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sgml("refset", REFERENCE).replace("</seg>", "", 1), ":4: this <seg> is not closed"),
        (sgml("refset", REFERENCE).replace("</refset>\n", ""), ":11: there is no </refset>"),
        (sgml("refset", REFERENCE).replace("<p>", "<p>stray", 1), ":3: text outside a <seg>"),
        (sgml("refset"), ": a test set with no <seg>"),
        (xml(source=SOURCE, ours=OUTPUT), ": holds no reference"),
    ],
    ids=range(5),
)
def test_a_broken_reference_is_refused(saved, text, message):
    with pytest.raises(TartibError, match=f"ref{message}"):
        score(OUTPUT, saved(text, "ref"))
