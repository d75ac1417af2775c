import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import sevi_edu as sevi
from sevi_edu.methods import SmoothedExtragradient
from sevi_edu.schedules import InverseSqrt, Recursive, Tabulated

A, b = np.array([[0.5, 1], [-1, 0.2]]), np.array([0.3, -0.1])
PROBLEM = sevi.problems.affine(A, b, sevi.Box([-1, -1], [1, 1]), noise=0.5)
SHARP = sevi.problems.weakly_sharp(2, noise=0.5)


def traced(r=0.0, iterations=40, **options):
    method = SmoothedExtragradient(InverseSqrt(0.7, 0.4), r=r)
    return sevi.solve(PROBLEM, method, [1, -1], iterations, seed=0, trace=True, **options)


def test_every_step_follows_the_papers_recursion():
    solution, x = traced(), np.array([1.0, -1.0])
    for t, step in enumerate(solution.trace):
        gamma = 0.7 / np.sqrt(t + 1)
        y = np.clip(x - gamma * (A @ (x + step.z_prime) + b + step.w_prime), -1, 1)
        x = np.clip(x - gamma * (A @ (y + step.z) + b + step.w), -1, 1)
        assert_allclose([step.y, step.x_next], [y, x], atol=1e-12)
    assert_allclose(solution.last, x, atol=1e-12)
    assert solution.oracle_calls == 80


def test_the_four_draws_are_independent_and_the_shifts_fill_the_cube():
    step = traced(iterations=4, replications=20_000).trace[3]
    draws = np.hstack([step.z_prime, step.z, step.w_prime, step.w])
    assert_allclose(np.corrcoef(draws.T), np.eye(8), atol=0.03)
    assert_allclose(np.quantile(draws[:, :4], [0, 0.25, 1]), [-0.1, -0.05, 0.1], atol=1e-3)
    assert_allclose(draws[:, 4:].std(0), 0.5, rtol=0.03)


@pytest.mark.parametrize("r", [-2000, -50, -1, 0, 1, 3, 2000])
def test_the_averages_match_weights_that_cannot_overflow(r):
    solution = traced(r)
    weights = [mpmath.mpf(step.gamma) ** r for step in solution.trace]
    total = sum(weights)
    shares = np.array([float(weight / total) for weight in weights])
    assert_allclose(solution.x, shares @ [s.y for s in solution.trace], atol=1e-11)
    assert_allclose(
        solution.paper_average, shares @ [s.y + s.z for s in solution.trace], atol=1e-11
    )


@pytest.mark.parametrize("r", [-50, 50, -1e308, 1e308])
def test_tiny_steps_do_not_overflow_the_weights(r):
    method = SmoothedExtragradient(InverseSqrt(1e-12, 1e-12), r=r)
    assert_allclose(sevi.solve(PROBLEM, method, [0.5, 0.5], 500, seed=0).x, 0.5, rtol=1e-9)


def test_the_recursive_schedule_answers_with_the_last_iterate():
    method = SmoothedExtragradient(Recursive.for_problem(SHARP))
    solution = sevi.solve(SHARP, method, [1, 1], 30, seed=0)
    assert (solution.x == solution.last).all()
    assert (solution.x != solution.average).all()


def test_replay_repeats_a_recorded_step():
    solution = traced()
    seen = solution.trace[5]
    draws = {name: getattr(seen, name) for name in ("z", "z_prime", "w", "w_prime")}
    assert_allclose(solution.method.replay(PROBLEM, seen.x, t=5, **draws).x_next, seen.x_next)


def test_a_plane_rotation_converges():
    rotation = sevi.problems.affine([[0, 1], [-1, 0]], [0, 0], sevi.Ball([0, 0], 2))
    solution = sevi.solve(rotation, SmoothedExtragradient(Tabulated(0.5, 0)), [1, 1], 300)
    assert np.linalg.norm(solution.last) < 1e-10


def test_theorem_1_covers_a_step_at_its_limit():
    limit = 0.5 / (10**0.5 * PROBLEM.C_for(0.5))
    solution = sevi.solve(
        PROBLEM, SmoothedExtragradient(InverseSqrt(limit, 0.5)), seed=0, iterations=50
    )
    assert solution.guarantee.applies
    assert solution.gap <= solution.guarantee.bound(50) == solution.guarantee.bound(200) * 2


def recursive(**changes):
    constants = {"alpha": 1, "M": SHARP.M, "C": SHARP.C, "nu": SHARP.nu, "n": 2}
    return Recursive(**constants | changes)


def test_theorem_2_covers_its_own_schedule():
    steps = recursive()
    guarantee = SmoothedExtragradient(steps).guarantee(SHARP)
    assert guarantee.bound(10) == pytest.approx(4 * steps.q * 2 / 10)


@pytest.mark.parametrize(
    ("problem", "steps", "r", "cause"),
    [
        (PROBLEM, InverseSqrt(1, 0.1), 0, "γ₀ = 1 exceeds"),
        (PROBLEM, InverseSqrt(1e-3, 0), 0, "exceeds"),
        (PROBLEM, InverseSqrt(1e-3, 0.1), 1, "r = 1"),
        (PROBLEM, Tabulated(0.1, 0.1), 0, "neither theorem"),
        (PROBLEM, recursive(), 0, "no weak sharpness"),
        (sevi.Problem(PROBLEM.X, oracle=PROBLEM.oracle), InverseSqrt(1, 1), 0, "no bound C"),
        (sevi.problems.cournot(), InverseSqrt(1e-9, 1.5), 0, "where C holds"),
        (SHARP, recursive(beta=1), 0, "β = 1 does not exceed"),
        (SHARP, recursive(alpha=1.5), 0, "α = 1.5 exceeds"),
        (SHARP, recursive(M=1), 0, "M = 1 is below"),
        (SHARP, recursive(C=1), 0, "C = 1 is below"),
        (SHARP, recursive(nu=0), 0, "ν = 0 is below"),
        (SHARP, recursive(n=1), 0, "n = 1 is below"),
    ],
)
def test_steps_outside_a_theorem_run_without_its_guarantee(problem, steps, r, cause):
    solution = sevi.solve(problem, SmoothedExtragradient(steps, r), iterations=5, seed=0)
    assert problem.X.contains(solution.x)
    assert not solution.guarantee.applies
    assert "does not apply" in repr(solution)
    with pytest.raises(ValueError, match=cause):
        solution.guarantee.bound(5)
