"""The Moses-compatible base: text, phrase training, language models, decoding and scoring."""

import time

IMPORTED_NS = time.time_ns()
"""When this process began to load Tartib. A file changed since then may not be the code that runs."""
