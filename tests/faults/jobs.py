"""What the tests do to the model in a `desk`."""

import tartib


def retrain(desk, reordering="msd-fe"):
    """With "none", it is the same model."""
    files = {"source": desk / "ur", "target": desk / "en", "alignment": desk / "align"}
    return tartib.train(**files, tokenized=True, reordering=reordering, reuse=(), out=desk / "model")


def tune(desk, **options):
    return tartib.tune(desk / "model", desk / "ur", desk / "en", nbest=5, max_iterations=2, **options)
