"""Marking one file in this process. `isolation` is what guards against hangs and crashes."""

import importlib
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import numpy as np

from sevi_edu.course.exercises.catalogue import Exercise
from sevi_edu.course.exercises.feedback import Mark, Shortfall, Status
from sevi_edu.course.exercises.source import quote, read_source
from sevi_edu.course.exercises.submission import Submission

# Returns a sentence on what was checked, or raises `Shortfall`.
Rubric = Callable[[Submission, np.random.Generator], str]
EXPLANATIONS: dict[type[BaseException], str] = {
    SystemExit: "The code called exit().",
    EOFError: "The code waits for input, and there is none during marking.",
    MemoryError: "The code ran out of memory.",
}


def rubric_for(exercise: Exercise) -> Rubric:
    rubric: Rubric = importlib.import_module(f"{__package__}.rubrics.{exercise.name}").mark
    return rubric


def mark_file(
    exercise: Exercise,
    path: Path,
    seed: int = 0,
    watch: Callable[[Mapping[str, str]], None] = lambda instance: None,
) -> Mark:
    """Run the file, and apply the exercise's rubric to what it defines."""
    rubric, source = rubric_for(exercise), ""
    latest: list[Mapping[str, str]] = [{}]

    def note(instance: Mapping[str, str]) -> None:
        latest[0] = instance
        watch(instance)

    try:
        source = read_source(exercise, path)
        with _module(path) as module, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            exec(compile(source, str(path), "exec"), vars(module))
            work = Submission(vars(module), note)
            return Mark(Status.PASSED, rubric(work, np.random.default_rng(seed)))
    except Shortfall as shortfall:
        mark, line = shortfall.mark, _last_line(shortfall, path, source)
        return Mark(mark.status, mark.message, {**line, **mark.details})
    except NotImplementedError:
        return Mark(Status.TODO, "Not written yet.")
    except BaseException as error:
        traceback.clear_frames(error.__traceback__)  # they may hold all the memory that there is
        return Mark(Status.ERROR, _explain(error), {**_last_line(error, path, source), **latest[0]})


@contextmanager
def _module(path: Path) -> Iterator[ModuleType]:
    """An empty module, registered so that dataclasses and pickle can find what it defines."""
    module = sys.modules[path.stem] = ModuleType(path.stem)
    module.__file__ = str(path)
    # Last on the path: the student's other files can be imported, and cannot shadow a package.
    sys.path.append(folder := str(path.parent))
    try:
        yield module
    finally:
        sys.modules.pop(path.stem, None)
        if sys.path[-1:] == [folder]:
            sys.path.pop()


def _explain(error: BaseException) -> str:
    for kind, explanation in EXPLANATIONS.items():
        if isinstance(error, kind):
            return explanation
    try:
        words = error.msg if isinstance(error, SyntaxError) else str(error)
    except Exception:  # a student's own exception class
        words = ""
    return ": ".join(filter(None, [type(error).__name__, words]))


def _last_line(error: BaseException, path: Path, source: str) -> dict[str, str]:
    """The innermost line of the student's file in the traceback of the error, or of its cause."""
    if isinstance(error, SyntaxError) and error.filename == str(path):
        return quote(source, error.lineno or 0)
    if isinstance(error, SyntaxError) and error.filename:  # in a file that this one imports
        return {"file": f"{Path(error.filename).name}, line {error.lineno}"}
    frames = traceback.walk_tb(error.__traceback__)
    if lines := [line for frame, line in frames if frame.f_code.co_filename == str(path)]:
        return quote(source, lines[-1] or 0)
    return _last_line(error.__cause__, path, source) if error.__cause__ else {}
