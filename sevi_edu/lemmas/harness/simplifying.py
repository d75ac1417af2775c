"""Making a witness small and round, while it still breaks the claim."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from sevi_edu.lemmas.harness.objective import Candidate, Objective, relative
from sevi_edu.lemmas.harness.space import Frame, Space, Values

MOST_TRIES = 1500
GRACE = 3.0  # seconds, for a witness that was found at the time limit


def plainer(value: float) -> Iterator[float]:
    """Numbers that are easier to read than this one, the easiest first."""
    power = (
        math.copysign(10.0 ** round(math.log10(abs(value))), value)
        if 1e-300 < abs(value) < 1e300
        else 0.0
    )
    rounded = (float(f"{value:.{digits}g}") for digits in (1, 2, 3, 4, 6, 9))
    for candidate in dict.fromkeys([0.0, 1.0, -1.0, power, *rounded]):
        if candidate == value:
            return
        yield candidate


def simplify(
    objective: Objective,
    space: Space,
    found: Candidate,
    rng: np.random.Generator,
    *,
    tries: int = MOST_TRIES,
    keep: float = 0.1,
) -> tuple[Frame, Values]:
    """A simpler point that has the share `keep` of the violation, found in so many tries."""
    enough = keep * min(objective.score(found), 0.1 if keep < 0.5 else 1)
    # Without this, a violation could be traded for a rounding error near zero.
    least = keep**6 * (found.lhs - found.rhs)

    deadline = max(objective.deadline, time.monotonic() + GRACE)

    def breaks(point: Values, free: list[str]) -> bool:
        nonlocal tries
        tries = tries - 1 if time.monotonic() < deadline else -1
        pair = objective.sides(point, free) if tries >= 0 else None
        return (
            pair is not None
            and relative(*pair, objective.floor) >= enough
            and pair[0] - pair[1] >= least
        )

    found = _simplify_frame(space, found, lambda c: breaks(c.point, list(c.frame.axes)), rng)
    point, axes = found.point, found.frame.axes
    for name, axis in (*axes.items(), *axes.items()):  # twice, as one change makes room for another
        for i in range(axis.size):
            for value in plainer(float(np.ravel(point[name])[i])):
                moved = np.array(point[name], dtype=np.float64)
                moved.flat[i] = value
                inside = axis.nearest(moved if moved.ndim else value)
                if np.ravel(inside)[i] == value and breaks(point | {name: inside}, list(axes)):
                    point[name] = inside
                    break
    return found.frame, point


def _simplify_frame(
    space: Space, found: Candidate, breaks: Callable[[Candidate], bool], rng: np.random.Generator
) -> Candidate:
    i = 0
    while i < min(len(found.frame.tape), MOST_TRIES // 10):
        kind, tape = found.frame.ranges[i], found.frame.tape.copy()
        value = kind.value(tape[i])
        lower = sorted(
            {v for v in (kind.low, kind.low + 1, (kind.low + value) // 2, value - 1) if v < value}
        )
        for simpler in lower if kind.whole else plainer(float(value)):
            if kind.low <= simpler <= kind.high:
                tape[i] = kind.position(simpler)
                frame = space.frame(rng, tape)
                parts = (
                    np.resize(found.u[found.frame.slices[n]], axis.size)
                    for n, axis in frame.axes.items()
                )
                trial = Candidate(
                    frame, np.concatenate([np.empty(0), *parts]), found.lhs, found.rhs
                )
                if breaks(trial):
                    found = trial
                    break
        i += 1
    return found
