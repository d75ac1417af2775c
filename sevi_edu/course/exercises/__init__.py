"""Graded exercises: the starter files, and the marking of what students make of them."""

from sevi_edu.course.exercises.catalogue import EXERCISES, Exercise, select
from sevi_edu.course.exercises.feedback import Mark, Status
from sevi_edu.course.exercises.handout import starter, write_starters
from sevi_edu.course.exercises.isolation import grade

__all__ = [
    "EXERCISES",
    "Exercise",
    "Mark",
    "Status",
    "grade",
    "select",
    "starter",
    "write_starters",
]
