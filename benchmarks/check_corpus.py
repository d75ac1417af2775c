"""What `sevi check` decides, and how fast. Run: python -m benchmarks.check_corpus"""

import json
import statistics
import subprocess
import sys
import time

from sevi_edu.lemmas import check
from tests.lemmas.corpus import CORPUS


def from_python(case):
    return check(case.goal, case.given, case.vectors).verdict


def from_the_command_line(case):
    command = [sys.executable, "-P", "-m", "sevi_edu", "check", case.goal, "--json"]
    command += ["--vectors", case.vectors, *(f"--given={hypothesis}" for hypothesis in case.given)]
    return json.loads(subprocess.run(command, capture_output=True).stdout)["verdict"]


if __name__ == "__main__":
    for way in (from_python, from_the_command_line):
        seconds, right, wrong = [], 0, 0
        for case in CORPUS:
            start = time.perf_counter()
            verdict = way(case)
            seconds.append(time.perf_counter() - start)
            right += verdict == ("proved" if case.true else "refuted")
            wrong += verdict == ("refuted" if case.true else "proved")
        print(
            f"{way.__name__}: {right} of {len(CORPUS)} decided, {wrong} wrong,"
            f" median {statistics.median(seconds):.2f} s, slowest {max(seconds):.1f} s"
        )
