"""Simulated post-editing: a model translates a text in parts, and learns the references of each part.

python scripts/bench/post_editing.py MODEL work --source test.zh --reference test.en

It writes work/fixed, the translations of the model as it is, and work/learning, for tartib compare. No
line is translated after its own reference has been added. MODEL is only read.
"""

import argparse
import time
from pathlib import Path

import tartib
from moses_ext.text import TextFile
from moses_ext.text.writing import write_lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("model")
    parser.add_argument("work", type=Path)
    parser.add_argument("--source", required=True)
    parser.add_argument("--reference", required=True, help="stands for the post-edits")
    parser.add_argument("--lines", type=int, default=20, help="in each part")
    arguments = parser.parse_args()
    sources, references = (list(TextFile(path).lines()) for path in (arguments.source, arguments.reference))
    arguments.work.mkdir()
    model = tartib.deploy(arguments.model, out=arguments.work / "model")
    translator = tartib.Translator(model)
    write_lines(arguments.work / "fixed", (each.text for each in translator.translate(sources)))

    translations, seconds = [], []
    for start in range(0, len(sources), arguments.lines):
        part = slice(start, start + arguments.lines)
        translations += [each.text for each in translator.translate(sources[part])]
        before = time.process_time()
        tartib.update(model, source=sources[part], target=references[part])
        seconds.append(time.process_time() - before)
        translator.reload()
    write_lines(arguments.work / "learning", translations)
    print(f"CPU seconds of an update: {seconds[0]:.1f} for the first, {seconds[-1]:.1f} for the last")


if __name__ == "__main__":
    main()
