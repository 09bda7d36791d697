"""IRSTLM's own formats. Its build-lm.sh made the sample, from the lines `a b`, `b a a` and `a b b`."""

import math

import pytest

import tartib
from moses_ext.errors import TartibError
from moses_ext.lm import LanguageModel

IARPA = r"""iARPA

\data\
ngram 1= 5
ngram 2= 9
ngram 3= 9

\1-grams:
-1.021189 <s> -0.477121
-0.623249 a -0.367977
-0.623249 b -0.367977
-0.720159 </s> -0.602060
-0.623249 <unk>
\2-grams:
-0.477121 <s> <s> -0.397940
-0.653213 <s> a -0.477121
-0.954243 <s> b -0.301030
-0.845098 a a -0.301030
-0.544068 a b -0.301030
-0.845098 a </s> -0.301030
-0.845098 b a -0.301030
-0.845098 b b -0.301030
-0.544068 b </s> -0.477121
\3-grams:
-0.397940 <s> <s> <s>
-0.698970 <s> <s> a
-0.176091 <s> a b
-0.301030 <s> b a
-0.301030 a a </s>
-0.602060 a b b
-0.602060 a b </s>
-0.301030 b a a
-0.301030 b b </s>
\end\
"""
# KenLM's, for what IRSTLM's compile-lm makes of the sample.
SCORES = {"a b": -0.98256, "b a a": -1.34503, "a a b b a": -4.61201, "b z a": -3.28447, "": -1.19728}


def test_iarpa_scores_as_the_arpa_file_that_irstlm_makes_of_it(tmp_path):
    (tmp_path / "lm").write_text(IARPA)
    model = LanguageModel(tmp_path / "lm")
    assert {line: model.score(line) for line in SCORES} == pytest.approx(SCORES, abs=1e-4)


@pytest.mark.parametrize(
    ("unknown", "dub", "expected"), [(True, "", -0.623249 - 7), (True, "dub=105", -2.623249), (False, "", -7)]
)
def test_an_unknown_word_shares_its_probability_with_the_rest_of_the_dictionary(
    tmp_path, unknown, dub, expected
):
    """Without <unk>, Moses' regression suite has the same 7."""
    text = IARPA if unknown else IARPA.replace("-0.623249 <unk>\n", "").replace("1= 5", "1= 4")
    (tmp_path / "lm").write_text(text)
    (tmp_path / "table").write_text("a ||| a ||| 1\n")
    features = f"PhraseDictionaryMemory name=T num-features=1 path=table\nIRSTLM name=L path=lm {dub}"
    (tmp_path / "moses.ini").write_text(f"[feature]\n{features}\n[weight]\nT= 1\nL= 1\n")
    (found,) = tartib.translate(tmp_path / "moses.ini", ["z"])
    assert found.features["L"] == pytest.approx([(-0.477121 + expected - 0.720159) * math.log(10)], abs=1e-3)


def test_a_quantised_model_is_refused_by_name(tmp_path):
    (tmp_path / "lm").write_text(IARPA.replace("iARPA", "qARPA 3 256 256 256"))
    with pytest.raises(TartibError, match="lm:1: this is IRSTLM's quantised qARPA"):
        LanguageModel(tmp_path / "lm")


def test_a_binary_model_is_refused_by_name(tmp_path):
    (tmp_path / "lm").write_bytes(b"blmt 3 5 9 9\n5\n<s> 1\n\0\xbf")
    with pytest.raises(TartibError, match=r"lm: this is IRSTLM's binary format; .* compile-lm"):
        LanguageModel(tmp_path / "lm")
