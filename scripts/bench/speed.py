"""Times Tartib beside Moses, moses2 and lmplz, and prints a Markdown table for each job.

python scripts/bench/speed.py MOSES WORK --corpus train.ur train.en train.gdfa --lm-text wiki.en \\
    --dev dev.ur dev.en.{0,1,2,3} --test devtest.ur

The text is tokenised and escaped. Each command is held to as many cores as it has threads, so the machine
should be otherwise idle. A job's table is kept in WORK, and a finished job is not run again.
"""

import argparse

from jobs import decoding, estimation, starting, tables, threads, tuning
from jobs.bench import Bench
from tuned_moses import absolute

from moses_ext.text import write_atomically

JOBS = {
    "decoding": decoding.against_peers,
    "labels": decoding.with_labels,
    "starting": starting.run,
    "tables": tables.run,
    "lm": estimation.run,
    "threads": threads.run,
    "tuning": tuning.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("moses", type=absolute, help="the root of a Moses build, holding bin/ and scripts/")
    parser.add_argument("work", type=absolute)
    parser.add_argument("--corpus", type=absolute, nargs=3, required=True, metavar=("F", "E", "LINKS"))
    parser.add_argument("--lm-text", type=absolute, nargs="*", default=[])
    parser.add_argument("--dev", type=absolute, nargs="+", required=True, help="the source, then references")
    parser.add_argument("--test", type=absolute, required=True)
    parser.add_argument("--distortion-limit", type=int, default=15)
    parser.add_argument("--dev-lines", type=int, help="tune on only so many, since Moses takes an hour")
    parser.add_argument("--pop-limits", type=int, nargs="+", default=[10, 30, 100, 400])
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--runs", type=int, default=3, help="of the short commands; the median is reported")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    options = vars(parser.parse_args())

    names = options.pop("jobs")
    bench = Bench(**options)
    bench.work.mkdir(parents=True, exist_ok=True)
    for name in names:
        if not (report := bench.work / f"{name}.md").exists():
            text = JOBS[name](bench)
            with write_atomically(report) as stream:
                stream.write(text.encode())
        print(f"## {name}\n\n{report.read_text()}", flush=True)


if __name__ == "__main__":
    main()
