import itertools
import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sevi_edu as sevi
from sevi_edu.problems.gallery import GALLERY

SQUARE = sevi.Box([-1, -1], [1, 1])
PROBLEM = GALLERY["affine"].build()
BLIND = sevi.Problem(SQUARE, oracle=PROBLEM.oracle, batched=True)
METHOD = sevi.methods.SmoothedExtragradient(sevi.schedules.InverseSqrt(0.5, 0.1))


def test_an_oracle_alone_gives_an_estimate_and_never_a_certificate():
    problem = sevi.Problem(SQUARE, oracle=lambda x, rng: x - 0.5 + rng.normal(0, 0.1, 2))
    solution = sevi.solve(problem, tol=0.05, seed=0)
    assert solution.status == "probably_converged"
    assert solution.iterations < 10_000
    assert_allclose(solution.x, 0.5, atol=0.02)
    assert not solution.gap.certified
    assert "95% confidence" in str(solution)
    assert sevi.solve(problem, iterations=50, tol=1e-6, seed=0).status == "max_iterations"
    assert sevi.solve(problem, METHOD, iterations=1, trace=True).trace[0].w is None


def test_a_seed_reproduces_and_replications_differ():
    first = sevi.solve(PROBLEM, METHOD, iterations=20, replications=600)
    again = sevi.solve(PROBLEM, METHOD, iterations=20, replications=600, seed=first.seed)
    other = sevi.solve(PROBLEM, METHOD, iterations=20, replications=600, seed=first.seed + 1)
    assert (first.x == again.x).all()
    assert len(np.unique(np.concatenate([first.x, other.x]), axis=0)) == 1200


@pytest.mark.parametrize(("replications", "shape"), [(None, (2,)), (1, (1, 2)), (3, (3, 2))])
def test_history_is_log_spaced_and_shaped_like_the_answer(replications, shape):
    solution = sevi.solve(PROBLEM, METHOD, iterations=2000, replications=replications, seed=0)
    history = solution.history
    assert solution.x.shape == solution.last.shape == shape
    assert history.x.shape == (len(history), *shape)
    assert history.gap.upper.shape == history.x.shape[:-1]
    assert history.iterations[[0, -1]].tolist() == [1, 2000]
    assert_allclose(np.diff(np.log(history.iterations[-15:])), np.log(2000) / 49, rtol=0.05)
    shorter = sevi.solve(
        PROBLEM, METHOD, iterations=history.iterations[20], replications=replications, seed=0
    )
    assert (history.x[20] == shorter.x).all()


@pytest.mark.parametrize(("engine", "iterations"), [("numpy", 300), ("numba", 5000)])
def test_a_long_run_keeps_no_more_than_a_short_one(engine, iterations):
    def peak(iterations):
        tracemalloc.start()
        sevi.solve(PROBLEM, METHOD, iterations=iterations, replications=100, engine=engine)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    sevi.solve(PROBLEM, METHOD, iterations=1, engine=engine)
    assert peak(10 * iterations) < 1.3 * peak(iterations)


def test_tol_stops_on_a_certified_gap():
    solution = sevi.solve(PROBLEM, METHOD, iterations=10**6, tol=1e-3, replications=4, seed=0)
    assert solution.status == "converged"
    assert solution.iterations < 10**4
    assert (solution.gap <= 1e-3).all()
    assert sevi.solve(PROBLEM, METHOD, iterations=10, tol=1e-12, seed=0).status == "max_iterations"


def test_a_map_may_overwrite_its_argument_and_reuse_its_buffer():
    buffer = np.empty(2)

    def untidy(x):
        buffer[:] = x - 0.25
        x[:] = 99
        return buffer

    runs = [
        sevi.solve(sevi.Problem(SQUARE, mean=F), METHOD, iterations=9, replications=3, seed=0).x
        for F in (untidy, lambda x: x - 0.25)
    ]
    assert (runs[0] == runs[1]).all()


@pytest.mark.parametrize(("bad", "word"), [(np.nan, "NaN"), (np.inf, "infinity")])
def test_a_bad_sample_names_the_iteration_and_the_point(bad, word):
    calls, seen = itertools.count(), []

    def oracle(x, rng):
        seen.append(x.copy())
        return [0, bad] if next(calls) == 15 else x

    with pytest.raises(sevi.OracleError, match=f"{word} in iteration 7 at the point") as caught:
        sevi.solve(sevi.Problem(SQUARE, oracle=oracle), METHOD, seed=0)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.iteration == 7
    assert (error.point == seen[-1]).all()
    assert f"{seen[-1][0]:.6g}" in str(error)


def test_smoothing_out_of_the_domain_is_explained():
    method = sevi.methods.SmoothedExtragradient(sevi.schedules.InverseSqrt(1e-6, 50))
    with pytest.raises(sevi.OracleError, match="Smoothing moved this point outside X"):
        sevi.solve(sevi.problems.cournot(), method, np.ones(5), seed=0)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_overflow_is_an_error_and_not_a_nan():
    problem = sevi.Problem(sevi.Simplex(2), mean=lambda x: np.array([-1e300, 1e300]))
    method = sevi.methods.SmoothedExtragradient(sevi.schedules.InverseSqrt(1e300, 0))
    with pytest.raises(ValueError, match="overflowed"):
        sevi.solve(problem, method, iterations=3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"problem": SQUARE}, "must be a Problem"),
        ({"method": METHOD.steps}, "must be a method"),
        ({"x0": [0, 0, 0]}, "x0 has shape"),
        ({"x0": np.zeros((3, 2))}, "x0 must have shape"),
        ({"x0": [0, 2]}, "outside X"),
        ({"iterations": 0}, "iterations must be"),
        ({"replications": -1}, "replications must be"),
        ({"seed": -1}, "seed must be"),
        ({"tol": 0}, "tol must be positive"),
        ({"engine": "gpu"}, "unknown engine"),
        ({"executor": 4}, "Executor"),
        ({"problem": BLIND, "method": sevi.methods.GoldenRatio()}, "needs the mean map"),
        ({"method": sevi.methods.Popov}, "must be a method"),
        ({"method": sevi.methods.MirrorProx()}, "needs a simplex"),
        ({"batch_size": 0}, "batch_size must be"),
        ({"budget": 0.5}, "budget must be"),
        ({"time_limit": -1}, "time_limit must be positive"),
        ({"callback": 3}, "callback must be a function"),
        ({"problem": sevi.Problem(SQUARE, mean=lambda x: 1.0)}, r"returned shape \(\)"),
        ({"problem": sevi.Problem(SQUARE, mean=lambda x: None)}, "real numbers"),
        (
            {"problem": sevi.Problem(SQUARE, mean=lambda x: x * np.nan)},
            "NaN in iteration 0 at the point",
        ),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        sevi.solve(**{"problem": PROBLEM} | options)
