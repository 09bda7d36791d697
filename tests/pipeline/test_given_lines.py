"""What holds for every function that takes its input as an iterable, and gives a result for each item."""

import copy
import pickle
import sqlite3
import subprocess
import sys

import pytest

import tartib

URDU = ["استاد نے خط لکھا ۔", "لڑکی نے کتاب خریدی ۔"]
ENGLISH = ["the teacher wrote a letter .", "the girl bought a book ."]

# The first argument of each gives the folder of a stored model.
COMMANDS = {
    "translate": (URDU, lambda model, lines: tartib.translate(model("phrase-tokenized"), lines)),
    "raw text": (URDU, lambda model, lines: tartib.translate(model("phrase-raw"), lines)),
    "synthesis": (URDU, lambda model, lines: tartib.translate(model("synthesis"), lines)),
    "combine": (
        URDU,
        lambda model, lines: tartib.translate(model("phrase-tokenized"), lines, combine=model("synthesis")),
    ),
    "translate_nbest": (URDU, lambda model, lines: tartib.translate_nbest(model("synthesis"), lines, 2)),
    "order_translate": (
        URDU,
        lambda model, lines: tartib.order_translate(model("order-phrase"), model("phrase-tokenized"), lines),
    ),
    "order": (ENGLISH, lambda model, lines: tartib.order(model("order-ngram"), lines)),
    "order with trees": (ENGLISH, lambda model, lines: tartib.order(model("order-transition"), lines)),
    "order_nbest": (ENGLISH, lambda model, lines: tartib.order_nbest(model("order-ccg"), lines, 2)),
    "dep_parse": (
        ENGLISH,
        lambda model, lines: tartib.dep_parse(lines, model=model("dependency-parser"), tokenized=True),
    ),
    "ccg_parse": (
        ENGLISH,
        lambda model, lines: tartib.ccg_parse(lines, model=model("ccg-parser"), tokenized=True),
    ),
    "tokenize": (ENGLISH, lambda model, lines: tartib.tokenize(lines, lang="en")),
}
ANSWER_EACH_LINE = [name for name in COMMANDS if name != "ccg_parse"]  # which parses in batches


@pytest.fixture(params=COMMANDS)
def command(request, stored_model):
    """Two lines that it takes, and the function from lines to results."""
    lines, function = COMMANDS[request.param]
    return lines, lambda given: function(stored_model, given)


def shown(results):
    return list(map(repr, results))


def test_input_is_read_on_the_callers_thread(command):
    lines, run = command
    database = sqlite3.connect(":memory:")  # which refuses all other threads
    database.row_factory = lambda _, row: row[0]
    assert shown(run(database.execute("values (?), (?)", lines))) == shown(run(lines))
    database.close()


@pytest.mark.parametrize("stop", [SystemExit, KeyboardInterrupt])
def test_what_the_input_raises_reaches_the_caller(command, stop):
    lines, run = command

    def stopping():
        yield from lines
        raise stop

    with pytest.raises(stop):
        list(run(stopping()))


def test_line_ends_are_dropped(command):
    lines, run = command
    assert shown(run([f"{lines[0]}\r\n", f"{lines[1]}\n"])) == shown(run(lines))


def test_results_can_be_pickled_and_copied(command):
    lines, run = command
    results = list(run(lines))
    assert shown(pickle.loads(pickle.dumps(results))) == shown(copy.deepcopy(results)) == shown(results)


def test_a_pickled_ordering_keeps_its_lattice(stored_model):
    (ordering,) = tartib.order(stored_model("order-ngram"), ENGLISH[:1])
    assert pickle.loads(pickle.dumps(ordering)).lattice.arcs() == ordering.lattice.arcs() != []


@pytest.mark.parametrize("command", ANSWER_EACH_LINE, indirect=True)
def test_a_generator_is_asked_for_a_line_only_when_the_last_is_answered(command):
    lines, run = command
    answers = []

    def conversation():
        for number, line in enumerate(lines):
            assert len(answers) == number
            yield line

    for answer in run(conversation()):
        answers.append(answer)
    assert shown(answers) == shown(run(lines))


@pytest.mark.parametrize("command", ["translate", "dep_parse", "order"], indirect=True)
def test_a_list_or_a_file_is_read_ahead_to_keep_all_threads_busy(command, tmp_path):
    lines, run = command
    unread = iter(lines)
    next(run(unread))
    assert list(unread) == []
    (tmp_path / "lines").write_text("\n".join(lines))
    with (tmp_path / "lines").open() as file:
        next(run(file))
        assert list(file) == []


def test_an_item_that_is_no_string_is_refused(stored_model):
    with pytest.raises(TypeError, match="a sentence must be a str, not tuple"):
        list(tartib.translate(stored_model("phrase-raw"), [("a row",)]))


@pytest.mark.parametrize("name", ["translate", "order"])
def test_an_open_pipe_is_answered_line_by_line(stored_model, name):
    model = stored_model("phrase-tokenized" if name == "translate" else "order-ngram")
    program = f"import sys, tartib\nfor found in tartib.{name}(sys.argv[1], sys.stdin): print(found)"
    command = [sys.executable, "-u", "-c", program, model]
    with subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for line in (b"one\n", b"two\n"):
            process.stdin.write(line)
            assert process.stdout.readline() == line


def test_an_error_while_much_input_is_unread_is_no_crash(cli, tmp_path):
    """A thread that was still reading derivations when Python exited would abort the process."""
    lines = 5000
    (tmp_path / "text").write_text("a b c d e f g h\n" * lines)
    (tmp_path / "links").write_text("0-0\n" * lines)
    (tmp_path / "auto").write_text(f"(<L N NN NN {'x' * 2000} N>)\n" * lines)
    files = ["--source", "text", "--target", "text", "--alignment", "links", "--derivations", "auto"]
    options = ["--tokenized", "--reordering", "ccg", "--out", "model"]
    assert "auto:1: " in cli("train", *files, *options, cwd=tmp_path, fails=True)
