import pytest

import tartib
from faults.jobs import tune
from faults.victim import run
from moses_ext.errors import TartibError


def test_the_encoding_reaches_source_trees(trained, desk):
    trees = "1\té\t_\tX\tX\t_\t0\troot\t_\t_\n"
    for name, text in {"stdin": "é\n", "trees": trees, "stdout": ""}.items():
        (desk / name).write_text(text, "cp1252")
    assert run(desk, ["translate", trained("synthesis"), "--source-trees", "trees", "--encoding", "cp1252"])[
        :2
    ] == (0, "")
    assert (desk / "stdout").read_text() == "é\n"


def test_the_encoding_reaches_a_configuration_that_is_not_utf8(desk):
    ini = desk / "model/moses.ini"
    assert list(tartib.translate(ini, [], encoding="utf-16-le")) == []
    ini.write_text("# 模型模型模型\n" + ini.read_text(), "gb18030")
    with pytest.raises(TartibError, match=r"moses.ini:1: not valid utf-8; .*--encoding gb18030"):
        tartib.translate(ini, [])
    assert next(tartib.translate(ini, ["a"], encoding="gb18030")).text == "a"
    (desk / "ur").write_text((desk / "ur").read_text(), "gb18030")
    tune(desk, encoding="gb18030")
    assert ini.read_text().startswith("# 模型")


def test_each_command_speaks_once_of_fixed_discounts(texts, tmp_path, caplog):
    for calls in (1, 2):
        tartib.lm([texts / "en", texts / "cased.en"], dev=texts / "en", tokenized=True, out=tmp_path / "lm")
        assert caplog.text.count("Kneser-Ney") == calls
