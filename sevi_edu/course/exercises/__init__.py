"""Graded exercises: the starter files, and the marking of what students make of them."""

from sevi_edu.course.exercises.catalogue import EXERCISES, Exercise

__all__ = ["EXERCISES", "Exercise"]
