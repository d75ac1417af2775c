"""`solve`: check the request, run the method, and collect the result."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array, show
from sevi_edu.engines.reference import Batch, array_fields
from sevi_edu.gaps.bracket import within
from sevi_edu.methods.base import Method, Snapshot
from sevi_edu.methods.defaults import scaled_to
from sevi_edu.problems import Problem
from sevi_edu.solution import History, Solution, Status

CHECKPOINTS = 50
DEFAULT_ITERATIONS = 10_000
ENGINES = ("auto", "numpy")


def solve(
    problem: Problem,
    method: Method | None = None,
    x0: ArrayLike | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    tol: float | None = None,
    replications: int | None = None,
    seed: int | None = None,
    engine: str = "auto",
    executor: Executor | None = None,
    *,
    trace: bool = False,
) -> Solution:
    """Solve a monotone stochastic variational inequality.

    Args:
        problem: The problem. Its oracle is used if it has one, and its mean map otherwise.
        method: The default is the paper's method, with steps scaled to the problem.
        x0: A start in X, or one for each replication. The default is `X.center`.
        iterations: The most steps to take.
        tol: Stop at the first checkpoint where every replication's gap is certified to be at
            most this. It needs the mean map.
        replications: The number of independent runs. It adds a leading axis to every point.
        seed: The same seed and arguments give the same result.
        engine: "auto" or "numpy".
        executor: Runs blocks of replications in parallel, with the same result as without it.
        trace: Keep every step's internals. Memory then grows with the iterations.

    Raises:
        OracleError: A map returned NaN or infinity.
    """
    _validate.instance("problem", problem, Problem, "a Problem")
    iterations = _validate.count("iterations", iterations)
    if tol is not None:
        tol = _validate.positive("tol", tol)
        if problem.mean is None:
            raise ValueError("tol is a bound on the gap, which needs the problem's mean map")
    if engine not in ENGINES:
        raise ValueError(f"unknown engine {engine!r}: choose {' or '.join(map(repr, ENGINES))}")
    if executor is not None:
        _validate.instance("executor", executor, Executor, "a concurrent.futures.Executor")
    starts = _starts(problem, x0, replications)
    if seed is None:
        seed = int(np.random.default_rng().integers(2**53))  # 53 bits survive JSON
    seed = _validate.count("seed", seed, minimum=0)
    probe_seeds, run_seeds = np.random.SeedSequence(seed).spawn(2)
    if method is None:
        method = scaled_to(problem, np.random.default_rng(probe_seeds))
    _validate.instance("method", method, Method, "a method such as SmoothedExtragradient(steps)")

    batch = Batch(problem, method, starts, run_seeds, executor=executor, record=trace)
    snapshots: dict[int, Snapshot] = {}
    status = Status.MAX_ITERATIONS
    for done in _checkpoints(iterations):
        snapshots[done] = batch.advance(done)
        if tol is not None and within(problem, snapshots[done].x, tol):
            status = Status.CONVERGED
            break

    rows = 0 if replications is None else slice(None)
    paths = {
        name: np.stack([getattr(snapshot, name)[rows] for snapshot in snapshots.values()])
        for name in Snapshot._fields
    }
    steps = (
        replace(step, **{name: value[rows] for name, value in array_fields(step).items()})
        for step in batch.trace
    )
    return Solution(
        problem=problem,
        **{name: path[-1].copy() for name, path in paths.items()},
        status=status,
        iterations=done,
        oracle_calls=batch.oracle_calls,
        history=History(problem=problem, iterations=np.array(list(snapshots)), **paths),
        guarantee=method.guarantee(problem),
        trace=tuple(steps) if trace else None,
        method=method,
        engine="numpy",
        seed=seed,
    )


def _checkpoints(iterations: int) -> list[int]:
    earlier = {round(iterations ** (i / (CHECKPOINTS - 1))) for i in range(CHECKPOINTS - 1)}
    return sorted(earlier | {iterations})


def _starts(problem: Problem, x0: ArrayLike | None, replications: int | None) -> Array:
    X = problem.X
    count = 1 if replications is None else _validate.count("replications", replications)
    start = X.center if x0 is None else _validate.points("x0", x0, X.n)
    if start.shape not in ((X.n,), (replications, X.n)):
        allowed = f"({X.n},)" + ("" if replications is None else f" or ({count}, {X.n})")
        raise ValueError(f"x0 must have shape {allowed}, got shape {start.shape}")
    starts = np.broadcast_to(start, (count, X.n))
    # The tolerance admits a start that was rounded to float32 or to a few printed digits.
    inside = X.contains(starts, tol=1e-6)
    if not inside.all():
        outsider = show(starts[inside.argmin()])
        raise ValueError(f"x0 = {outsider} lies outside X; X.project(x0) is the nearest start")
    return X.project(starts)
