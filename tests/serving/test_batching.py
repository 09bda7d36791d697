import threading

import pytest

from moses_ext.errors import TartibError
from tartib.serving.batching import Batcher, Busy, TooLarge, Wanted


class Held:
    """Translates to upper case, but not before it is released."""

    def __init__(self):
        self.batches, self.started, self.released = [], threading.Event(), threading.Event()

    def __call__(self, lines, wanted):
        self.started.set()
        assert self.released.wait(60)
        self.batches.append(list(lines))
        if "bad" in lines:
            raise TartibError("a bad line")
        return [line.upper() for line in lines]


@pytest.fixture
def held():
    return Held()


def occupy(batcher, held):
    batcher.submit(["first"], Wanted())
    assert held.started.wait(60)


def test_waiting_requests_are_translated_together_if_they_want_the_same(held):
    with Batcher(held, 1) as batcher:
        occupy(batcher, held)
        requests = [(["a"], Wanted()), (["b", "c"], Wanted()), (["gone"], Wanted()), (["d"], Wanted(5))]
        futures = [batcher.submit(*request) for request in requests]
        assert futures.pop(2).cancel()
        held.released.set()
    assert [future.result(0) for future in futures] == [["A"], ["B", "C"], ["D"]]
    assert held.batches == [["first"], ["a", "b", "c"], ["d"]]


def test_an_error_reaches_only_its_own_sender(held):
    with Batcher(held, 1) as batcher:
        occupy(batcher, held)
        before, bad, after = (batcher.submit([line], Wanted()) for line in ("a", "bad", "b"))
        held.released.set()
    assert (before.result(0), str(bad.exception(0)), after.result(0)) == (["A"], "a bad line", ["B"])


def test_requests_past_a_limit_are_refused_without_waiting(held):
    with Batcher(held, 1, most_characters=5, most_waiting=2) as batcher:
        occupy(batcher, held)
        with pytest.raises(TooLarge, match="6 characters"):
            batcher.submit([""] * 7, Wanted())
        with pytest.raises(TartibError, match="1000 entries"):
            batcher.submit(["a", "b"], Wanted(501))
        accepted = [batcher.submit(["12345"], Wanted()) for _ in range(2)]
        with pytest.raises(Busy):
            batcher.submit(["a"], Wanted())
        held.released.set()
    assert [future.result(0) for future in accepted] == [["12345"]] * 2
