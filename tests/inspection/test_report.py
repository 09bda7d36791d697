import html
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import tartib
from synth.dependency import Tree
from tartib.report.dependencies import tree_figure

MARKUP = "</bdi></text><script>alert(1)</script> <img/src=x> \"'><b>& $x$"

# Runs in a page around the report, which itself allows no script.
PROBE = """<!DOCTYPE html><meta charset="utf-8"><pre></pre>
<iframe src="report.html" width="WIDTH" height="800"></iframe><script>
onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  all("details").forEach(panel => panel.open = true);
  const left = (node, at) => {
    const range = page.createRange();
    range.setStart(node, at), range.setEnd(node, at + 1);
    return range.getBoundingClientRect().left;
  };
  const isCut = text => {
    const a = text.getBoundingClientRect(), b = text.closest("svg").getBoundingClientRect();
    return a.width && (a.left < b.left - 1 || a.right > b.right + 1);
  };
  document.querySelector("pre").textContent = JSON.stringify({
    sources: all(".source").map(p => p.textContent),
    leftwards: all(".source").map(p => left(p.firstChild, 0) > left(p.firstChild, p.firstChild.length - 1)),
    words: all("svg text").map(text => text.textContent),
    cut: all("svg text").filter(isCut).map(text => text.textContent),
    injected: all("script, article img, article b:not(.side)").length,
    pictures: all("img").map(picture => picture.naturalWidth > 0),
    fetched: frames[0].performance.getEntriesByType("resource").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    grids: all("article:first-of-type [aria-label='Alignment grid']").map(g => g.getBoundingClientRect().top),
  });
};
</script>"""


@pytest.fixture(scope="module")
def tuned(demo_model, demo_corpus, tmp_path_factory):
    """The model, and its tuning."""
    out = tmp_path_factory.mktemp("tuned") / "<b>&model"
    texts = demo_corpus / "test.ur", demo_corpus / "test.en"
    return out, tartib.tune(demo_model, *texts, out=out, nbest=10, max_iterations=3, threads=1)


@pytest.fixture(scope="module")
def lines(sentence):
    return [sentence, f"BBC {sentence}", "我 喝 水 。", MARKUP]


@pytest.fixture(scope="module")
def report(tuned, lines, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "source").write_text("".join(f"{line}\n" for line in lines))
    tartib.inspect_report(
        tuned[0], folder / "report.html", source=folder / "source", against=tuned[0], threads=1
    )
    return folder / "report.html"


@pytest.mark.parametrize("width", [1400, 400])
def test_in_a_browser(report, lines, width, tmp_path, monkeypatch):
    monkeypatch.delenv("LD_PRELOAD", raising=False)  # a sanitizer would hang it
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (browser := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium; put chromium or google-chrome on the PATH")
    shutil.copy(report, tmp_path)
    (tmp_path / "probe.html").write_text(PROBE.replace("WIDTH", str(width)))
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files", "--dump-dom"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"]
    command = [browser, *flags, (tmp_path / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1]))

    assert seen["sources"] == lines and seen["leftwards"] == [True, True, False, False]
    assert {"喝", "پانی", *MARKUP.split()} <= set(seen["words"])
    assert (seen["injected"], seen["fetched"], seen["overflow"], seen["cut"]) == (0, 0, 0, [])
    assert seen["pictures"] == [True, True]
    first, second = seen["grids"]
    assert (first == second) == (width == 1400)  # side by side where there is room


def test_the_report_is_one_file_with_every_figure(report, tuned):
    page = report.read_text()
    tags, parser = set(), HTMLParser()
    parser.handle_starttag = lambda name, _: tags.add(name)
    parser.feed(page)
    assert "svg" in tags and not tags & {"script", "link"} and "&lt;b&gt;&amp;model" in page
    assert not re.search(r'(src|href)="(?!#|data:)|url\(|@import', page)
    assert re.search(r'colspan="3"><small>&gt;</small>\(S\\NP\)\\\(S\\NP\)</td>', page)  # on the roof
    assert re.search(r'class="single[^"]*" title="the old man"><div>NP</div>', page)
    assert ", ".join(f"{i.bleu:.2f}" for i in tuned[1].iterations) in page
    assert "A has no dependency trees" in page


def test_what_a_model_lacks_is_left_out_with_a_word(raw_model, cli, tmp_path):
    (tmp_path / "source").write_text("他 喝 茶。\n\n" + "水 " * 101 + "\n")
    (tmp_path / "other").write_text("He drinks milk.\nWell.\nWater.\n")
    flags = ["--source", tmp_path / "source", "--against", tmp_path / "other", "--threads", 1]
    cli("inspect", "report", raw_model, *flags, "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "<mark>tea.</mark>" in page and page.count("Only lines of 1 to 100 words") == 2
    for word in ("no CCG derivations", "no chart of labels", "has not tuned", "B is a file"):
        assert word in page
    assert 'class="derivation"' not in page


def test_a_failure_leaves_the_old_report(demo_model, tmp_path):
    out = tmp_path / "report.html"
    tartib.inspect_report(demo_model, out)
    before = out.read_text()
    assert "give --source" in before and "The commonest ccg labels" in before
    with pytest.raises(tartib.TartibError, match="no such file"):
        tartib.inspect_report(demo_model, out, source=tmp_path / "missing")
    assert out.read_text() == before and list(tmp_path.iterdir()) == [out]


@pytest.mark.parametrize(("words", "leftwards"), [("he drinks water", False), ("وہ پانی پیے", True)])
def test_a_tree_runs_as_its_script_does(words, leftwards):
    figure = tree_figure(Tree(words.split(), ["P", "V", "N"], [1, -1, 1], ["nsubj", "root", "obj"]))
    across = {text.text: float(text.get("x")) for text in figure.iter("text")}
    first, head, last = (across[word] for word in words.split())
    assert (first > head > last) if leftwards else (first < head < last)
    assert min(first, head) < across["nsubj"] < max(first, head) and across["root"] == head


def test_the_picture_in_the_docs_is_the_demo_models(demo_model, sentence, cli, tmp_path):
    def texts(path):
        found = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
        return [re.sub(r" \d+%", "", text.text or "") for text in found]

    cli("inspect", "draw", demo_model, sentence, "--out", tmp_path / "picture.svg")
    assert texts(tmp_path / "picture.svg") == texts(Path(__file__).parents[2] / "docs/labels.svg")
    tartib.inspect_draw(demo_model, f"{MARKUP} \x01", tmp_path / "picture.svg")
    assert texts(tmp_path / "picture.svg")[0] == rf"{MARKUP} \x01"
