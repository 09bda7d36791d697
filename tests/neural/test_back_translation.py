from moses_ext.text.writing import write_lines
from tartib.pipeline.inputs import Text
from tartib.steps.neural.back_translation import _sample


def test_a_large_text_gets_only_the_room_that_a_small_one_leaves(tmp_path):
    def text(name, count):
        return Text(write_lines(tmp_path / name, (f"{name} {n}" for n in range(count))), tmp_path)

    texts = text("large", 1000), text("small", 3)
    assert _sample(texts, 10) == ["small 0", "small 1", "small 2", "large 0", "large 500"]
    assert _sample(texts, 4) == ["small 0", "small 2"]
