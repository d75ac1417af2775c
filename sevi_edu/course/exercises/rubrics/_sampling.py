"""What the rubrics for code share."""

from collections.abc import Callable

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.course.exercises.feedback import show
from sevi_edu.course.exercises.submission import Submission, Trial

TOLERANCE = 1e-9
NUDGES = (2.0, 1.1, 1.01, 1.0001)  # the largest that helps makes the clearest feedback


def tenths(rng: np.random.Generator, *shape: int, reach: float = 3) -> Array:
    """Random numbers with one decimal, so that feedback shows an instance exactly."""
    return np.round(rng.uniform(-reach, reach, shape), 1)


def close(a: Array | float, b: Array | float, scale: float = 1.0) -> bool:
    return bool(np.max(np.abs(a - b)) <= TOLERANCE * scale)


def minimiser(trial: Trial, objective: Callable[[float], float], name: str) -> float:
    """The step that was returned, if no nudge lowers the objective, which must be convex."""
    step = trial.number(trial.returned)
    trial.require(1e-100 < step < 1e100, "That is not a usable step size.", "a positive number")
    for other in (nudged for factor in NUDGES for nudged in (step * factor, step / factor)):
        if objective(other) < objective(step):
            raise trial.shortfall(
                f"Another step gives a smaller {name}.",
                f"the least {name}: your step gives {show(objective(step))},"
                f" and {other:.7g} gives {show(objective(other))}",
            )
    return step


def tested(work: Submission) -> str:
    return f"Tested on {work.calls} calls."
