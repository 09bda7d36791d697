"""Threads on macOS have 512 KB of stack, where those on Linux have 8 MB."""

import os
import subprocess
import sys

import pytest

JOB = r"""
import io, sys, threading, tartib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from reorder.ccg import Category
from synth.dependency import Tree
from synth.dependency._native import projectivize, with_function_heads

def deep():
    text = "(N/" * 255 + "N" + ")" * 255
    category = Category(text)
    assert category.unifies(category)
    words, leaf = 20_000, "(<L N/N X X a N/N>)"
    chain = f"(<T N 1 2> {leaf} " * words + "(<L N X X a N>)" + " )" * words
    wide = f"(<T N 0 2> (<L {text} X X a N>) (<L {text[3:-1]} X X a N>) )"
    Path("auto").write_text(f"ID=1\n{chain}\nID=2\n{wide}\n")
    assert tartib.ccg_labels("auto", io.BytesIO(), threads=1).sentences == 2
    tree = Tree(["a"] * words, ["X"] * words, [*range(1, words), -1], ["case"] * words)
    assert len(projectivize(with_function_heads(tree))[0]) == words
    (best,) = tartib.translate(sys.argv[1], ["کتاب " * 5000], mbr=True, pop_limit=2)
    assert len(best.phrases) > 1000

threading.stack_size(512 << 10)
ThreadPoolExecutor().submit(deep).result()
"""


@pytest.mark.skipif(
    "san.so" in os.environ.get("LD_PRELOAD", ""), reason="sanitizers make stack frames far larger"
)
def test_the_deepest_input_fits_a_small_stack(demo_model, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", JOB, demo_model], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
