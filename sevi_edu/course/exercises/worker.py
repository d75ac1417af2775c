"""The process that marks one exercise. It reports through files in its scratch folder."""

import faulthandler
import json
import os
import signal
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from sevi_edu.course.exercises.catalogue import select
from sevi_edu.course.exercises.marking import mark_file, rubric_for

MARK, INSTANCE, STACK = "mark.json", "instance.json", "stack.txt"
MEMORY = 2 * 2**30
LARGEST_OUTPUT_FILE = 64 * 2**20


def serve(name: str, path: str, scratch: str, seed: int, seconds: float) -> None:
    _end_with_the_grader()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    (exercise,), reports, pid = select([name]), Path(scratch), os.getpid()
    rubric_for(exercise)  # imported before the clock starts, which times the student alone
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    _limit_resources()

    with (reports / STACK).open("wb") as stack, (reports / INSTANCE).open("wb", 0) as latest:

        def watch(instance: Mapping[str, str]) -> None:
            latest.seek(0)  # only the first line is read, so the rest need not be erased
            latest.write(f"{json.dumps(instance)}\n".encode())

        # Neither handler needs Python to run, so both work inside compiled code.
        faulthandler.enable(stack)
        faulthandler.dump_traceback_later(seconds, exit=True, file=stack)
        mark = mark_file(exercise, Path(path), seed, watch)
        if os.getpid() == pid:  # and not a copy that the submission forked
            (reports / MARK).write_text(json.dumps(asdict(mark)), "ascii")
        os._exit(0)  # without waiting for the submission's threads


def _end_with_the_grader() -> None:
    """Leave a sentinel that ends this process group when the grader's pipe closes.

    The grader ends the group itself, unless it is killed first.
    """
    if sys.platform != "win32" and os.fork() == 0:
        try:
            os.read(0, 1)
            os.killpg(0, signal.SIGKILL)
        finally:
            os._exit(0)


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        for kind, limit in (
            (resource.RLIMIT_AS, MEMORY),
            (resource.RLIMIT_FSIZE, LARGEST_OUTPUT_FILE),
            (resource.RLIMIT_CORE, 0),
        ):
            if not 0 <= resource.getrlimit(kind)[0] <= limit:  # a stricter limit stays
                with suppress(ValueError, OSError):  # macOS has no limit on memory
                    resource.setrlimit(kind, (limit, limit))
