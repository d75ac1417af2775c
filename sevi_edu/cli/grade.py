"""Mark the exercises in a folder."""

import argparse
from typing import Any

from rich.text import Text

from sevi_edu.cli.terminal import Page, counting_bar, print_json, styled, unbroken
from sevi_edu.course.exercises import Exercise, Mark, Status, grade, select

JSON_VERSION = 1
COLOURS = {Status.PASSED: "bold green", Status.TODO: "dim", Status.MISSING: "yellow"}


def run(arguments: argparse.Namespace) -> int:
    with counting_bar() as bar:
        task = bar.add_task("Marking", total=len(select(arguments.only)))
        marks = grade(
            arguments.directory,
            arguments.only,
            timeout=arguments.timeout,
            seed=arguments.seed,
            progress=lambda _: bar.advance(task),
        )
    passed = sum(mark.status is Status.PASSED for mark in marks.values())
    if arguments.json:
        totals = {"seed": arguments.seed, "passed": passed, "total": len(marks)}
        exercises = [_as_json(*entry) for entry in marks.items()]
        print_json({"version": JSON_VERSION, **totals, "exercises": exercises})
    else:
        _print(marks, passed)
    return 0 if passed == len(marks) else 1


def _as_json(exercise: Exercise, mark: Mark) -> dict[str, Any]:
    return {
        "name": exercise.name,
        "chapter": exercise.chapter,
        "kind": exercise.kind,
        "file": exercise.file,
        "status": mark.status,
        "message": mark.message,
        "details": mark.details,
    }


def _status(mark: Mark) -> Text:
    return styled(mark.status, COLOURS.get(mark.status, "bold red"))


def _print(marks: dict[Exercise, Mark], passed: int) -> None:
    """Feedback comes first, so that the table is what stays on the screen."""
    page = Page()
    explained = {exercise: mark for exercise, mark in marks.items() if mark.status not in COLOURS}
    for exercise, mark in explained.items():
        page.line(styled(exercise.file, "bold"), "  ", _status(mark))
        page.line(unbroken(mark.message), indent=2)
        details = ((styled(label, "dim"), unbroken(text)) for label, text in mark.details.items())
        page.rows(details, indent=4, widths=[len("returned")])
        page.blank()
    page.rows(
        [exercise.file, _status(mark), "See above." if exercise in explained else mark.message]
        for exercise, mark in marks.items()
    )
    page.blank()
    page.line(styled(f"{passed} of {len(marks)} passed.", "bold"))
