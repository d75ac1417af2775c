"""`solve(problem)` with nothing tuned."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import sevi_edu as sevi
from sevi_edu.problems.gallery import GALLERY
from tests.problems.test_gallery import COURNOT_SOLUTION, RIVER_SOLUTION

RNG = np.random.default_rng(0)
TARGET = RNG.uniform(-0.5, 0.5, 20)
CUBE = sevi.Box(-np.ones(20), 1)
SQUARE = sevi.Box([-1, -1], 1)


def rotated(spectrum):
    Q = np.linalg.qr(RNG.normal(size=(len(spectrum),) * 2))[0]
    return Q * spectrum @ Q.T


STIFF, HALF = rotated(np.geomspace(1, 1000, 20)), rotated(np.geomspace(1, 1000, 10))
SKEW = np.block([[0 * HALF, HALF], [-HALF, 0 * HALF]])
ROWS, OUTSIDE = RNG.normal(size=(60, 20)), RNG.uniform(-2, 2, 20)
HARD = {
    "condition 1000": (CUBE, lambda x: STIFF @ (x - TARGET), TARGET),
    "skew, condition 1000": (CUBE, lambda x: SKEW @ (x - TARGET), TARGET),
    "least deviations": (CUBE, lambda x: ROWS.T @ np.sign(ROWS @ (x - TARGET)), TARGET),
    "soft threshold": (
        CUBE,
        lambda x: x - OUTSIDE + np.sign(x),
        np.sign(OUTSIDE) * np.maximum(np.abs(OUTSIDE) - 1, 0),
    ),
    "uneven jumps": (SQUARE, lambda x: [1, 1000] * np.sign(x - [0.2, -0.4]), [0.2, -0.4]),
    "jumps on a simplex": (
        sevi.Simplex(3),
        lambda x: np.sign(x - [0.3, 0.7, -0.1]),
        [0.3, 0.7, 0],
    ),
    "a huge set": (sevi.Box([0, 0], 1e6), lambda x: x - [0.3, 0.2], [0.3, 0.2]),
    "a distant set": (sevi.Box(1e6, 1e6 + 1), lambda x: x - 1e6 - 0.3, [1e6 + 0.3]),
    "exponential": (sevi.Box([-9, -5], 50), lambda x: np.exp(x) - 2, [np.log(2)] * 2),
    "steep far away": (sevi.Box(-1e4, 1e4), lambda x: x**5 - 1, [1]),
    "Kanzow": (
        sevi.Box(np.zeros(5), 10),
        lambda x: 2 * (x - np.arange(-1, 4)) * np.exp(((x - np.arange(-1, 4)) ** 2).sum()),
        [0, 0, 1, 2, 3],
    ),
    "generous bounds": (sevi.Box([0, 0], 1e12), lambda x: [[2, 1], [1, 2]] @ x - [-5, 6], [0, 3]),
    "singular at the edge": (sevi.Box(1e-9, 1000), lambda x: np.log(x / 3), [3]),
    "rounding at the origin": (
        sevi.Box([-1, -1], 2),
        lambda x: [[2, 1], [-1, 3]] @ np.add(x, [0.1, 0.7]) - [0.9, 2.0],
        [0, 0],
    ),
    "constant": (sevi.Ball([0, 0], 1), lambda x: np.array([3, 4]), [-0.6, -0.8]),
    "zero": (SQUARE, lambda x: 0 * x, [0, 0]),
    "one point": (sevi.Box([1, 2], [1, 2]), lambda x: x, [1, 2]),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_maps_converge(name):
    X, F, expected = HARD[name]
    solution = sevi.solve(sevi.Problem(X, mean=F))
    assert solution.status == "converged"
    assert_allclose(solution.x, expected, atol=1e-6, rtol=0)


@pytest.mark.parametrize("name", ["affine", "nonsmooth", "cournot"])
@pytest.mark.parametrize("size", [1e-6, 1e6])
@pytest.mark.parametrize("strength", [1e-6, 1e6])
def test_units_do_not_matter(name, size, strength):
    plain = GALLERY[name].build()
    X = sevi.Box(size * plain.X.lower, size * plain.X.upper)
    exact = sevi.solve(sevi.Problem(X, mean=lambda x: strength * plain.mean(x / size)))
    assert exact.status == "converged"
    assert_allclose(exact.x / size, plain.solution, atol=1e-7)
    blind = sevi.Problem(X, oracle=lambda x, rng: strength * plain.oracle(x / size, rng))
    sampled = sevi.solve(blind, iterations=1000, seed=0)
    assert_allclose(sampled.x / size, plain.solution, atol=0.02, rtol=0.01)


@pytest.mark.parametrize(
    ("name", "published"), [("cournot", COURNOT_SOLUTION), ("river-basin", RIVER_SOLUTION)]
)
def test_the_published_equilibria(name, published):
    assert_allclose(sevi.solve(GALLERY[name].build()).x, published, rtol=1e-6)


def test_cournot_from_its_oracle_alone():
    market = sevi.problems.cournot(noise=0.3)
    blind = sevi.Problem(market.X, oracle=market.oracle, batched=True)
    solution = sevi.solve(blind, budget=20_000, replications=10, seed=0)
    assert_allclose(solution.x, np.tile(COURNOT_SOLUTION, (10, 1)), rtol=0.01)


def test_the_oracle_default_is_not_slowed_by_a_huge_set():
    problem = sevi.Problem(sevi.Box([0, 0], 1e6), oracle=lambda x, rng: x - 3 + rng.normal(size=2))
    assert_allclose(sevi.solve(problem, iterations=3000, seed=0).x, 3, atol=0.1)


@pytest.mark.parametrize("n", [1, 3, 6])
@pytest.mark.parametrize("iterations", [5, 100, 400, 900])
def test_the_certificate_at_a_jump_is_a_true_bound(n, iterations):
    kinked = sevi.problems.nonsmooth(n)
    history = sevi.solve(sevi.Problem(kinked.X, kinked.mean), iterations=iterations).history
    assert (sevi.gap(kinked, history.x).lower <= history._certificate + 1e-14).all()


def test_a_jump_is_certified_where_the_plain_bracket_cannot_be():
    problem = sevi.Problem(SQUARE, lambda x: np.where(x > 1 / 3, 1.0, -1.0))
    solution = sevi.solve(problem, tol=1e-6)
    assert solution.status == "converged"
    assert solution.gap <= 1e-6 < sevi.gap(problem, solution.x).upper


def test_a_tolerance_beyond_the_maps_precision_stalls():
    A, b = np.float32([[2, 1], [-1, 3]]), np.float32([0.7, 0.1])
    solution = sevi.solve(sevi.Problem(SQUARE, lambda x: A @ x.astype("f4") - b), tol=1e-14)
    assert solution.status == "stalled"
    assert_allclose(solution.x, np.linalg.solve(A, b), atol=1e-6)


def test_each_start_gets_its_own_certified_run():
    solution = sevi.solve(GALLERY["affine"].build(), x0=[[1, 1], [0.5, -0.25]], replications=2)
    assert solution.status == "converged"
    assert_allclose(solution.x, [[0.5, -0.25]] * 2, atol=1e-9)


def value_by_linear_programming(payoff):
    rows, columns = payoff.shape
    cost, total = np.r_[np.zeros(rows), -1], [np.r_[np.ones(rows), 0]]
    beaten, bounds = np.c_[-payoff.T, np.ones(columns)], [(0, 1)] * rows + [(None, None)]
    return -linprog(cost, beaten, np.zeros(columns), total, [1], bounds).fun


@settings(max_examples=40)
@given(st.integers(1, 9), st.integers(1, 9), st.sampled_from([1, 5, 100]), st.integers(0, 10**6))
def test_games_agree_with_linear_programming(rows, columns, largest, seed):
    payoff = np.random.default_rng(seed).integers(-largest, largest + 1, (rows, columns))
    game = sevi.problems.matrix_game(payoff)
    solution = sevi.solve(game)
    assert solution.status == "converged"
    assert game.value(solution.x) == pytest.approx(value_by_linear_programming(payoff), abs=1e-7)


@pytest.mark.parametrize("outlier", [1e4, 1e8])
def test_one_huge_payoff_leaves_the_middle_row(outlier):
    game = sevi.problems.matrix_game([[-1, -1, -1], [0, 0, 0], [-1, -1, -outlier]])
    x = sevi.solve(game).x
    assert game.X.contains(x)
    assert_allclose([game.value(x), *game.strategies(x)[0]], [0, 0, 1, 0], atol=1e-6)


@pytest.mark.parametrize("penalty", [1e4, 1e6, 1e9])
def test_scattered_penalties_do_not_stop_a_game(penalty):
    rng = np.random.default_rng(0)
    payoff = np.where(rng.random((20, 30)) < 0.03, -penalty, rng.normal(size=(20, 30)))
    solution = sevi.solve(sevi.problems.matrix_game(payoff), iterations=2000)
    assert (solution.status, solution.gap <= 1e-7) == ("converged", True)


def test_a_diagonal_game_of_many_scales_has_the_harmonic_value():
    payoffs = 10.0 ** np.arange(7)
    game = sevi.problems.matrix_game(np.diag(payoffs))
    assert game.value(sevi.solve(game).x) == pytest.approx(1 / (1 / payoffs).sum(), abs=1e-9)


@pytest.mark.parametrize("payoff", [71, 0, -1e300, 1e-300])
def test_a_constant_game_has_that_value(payoff):
    game = sevi.problems.matrix_game(np.full((4, 4), payoff))
    solution = sevi.solve(game)
    assert solution.status == "converged"
    assert game.value(solution.x) == pytest.approx(payoff, abs=0)


def test_kuhn_poker_is_worth_minus_one_eighteenth():
    game = sevi.problems.kuhn_poker()
    assert game.value(sevi.solve(game).x) == pytest.approx(-1 / 18, abs=1e-9)


NOT_MONOTONE = {
    "stationary at the start": lambda x: -x,
    "a saddle": lambda x: [1, -0.01] * (x - 0.2),
    "a ripple": lambda x: x - 0.3 + np.sin(9 * x) / 2,
    "a falling step": lambda x: x - np.sign(x - 0.1),
}


@pytest.mark.parametrize("F", NOT_MONOTONE.values(), ids=NOT_MONOTONE)
@pytest.mark.parametrize("method", [None, sevi.methods.Extragradient(0.1)], ids=repr)
def test_a_map_that_is_not_monotone_is_never_certified(F, method):
    with pytest.warns(sevi.NotMonotoneWarning, match=r"between \[.*\] and \[") as caught:
        solution = sevi.solve(sevi.Problem(SQUARE, F), method, iterations=500, tol=1e-6)
    a, b = caught[0].message.points
    assert (F(a) - F(b)) @ (a - b) < 0
    assert solution.status == "not_monotone"
    assert "not certified" in str(solution)
    with warnings.catch_warnings(action="ignore"):
        assert solution.gap.upper == np.inf


def test_the_watch_needs_no_tolerance_and_no_extra_call():
    calls = []
    problem = sevi.Problem(SQUARE, lambda x: calls.append(0) or -x)
    with pytest.warns(sevi.NotMonotoneWarning):
        sevi.solve(problem, sevi.methods.Extragradient(0.1), [0.1, 0.1], iterations=10)
    assert len(calls) == 20


@pytest.mark.parametrize("n", [15, 101])
def test_one_bad_direction_among_many_is_found(n):
    problem = sevi.Problem(sevi.Box(-np.ones(n), 1), lambda x: np.append(-x[0], x[1:]))
    with pytest.warns(sevi.NotMonotoneWarning):
        assert sevi.solve(problem).status == "not_monotone"


def test_a_large_constant_hides_no_violation():
    with pytest.warns(sevi.NotMonotoneWarning):
        assert sevi.solve(sevi.Problem(sevi.Simplex(3), lambda x: 1e7 - x)).status == "not_monotone"
    with pytest.raises(ValueError, match="not monotone"):
        sevi.problems.affine(np.diag([1e13, -1]), [0, 0], SQUARE)


def test_single_precision_is_no_violation():
    A = np.float32([[0, 0.7], [-0.7, 0]])
    b = A @ np.float32([10.3, 10.6])
    problem = sevi.Problem(sevi.Box([10, 10], 11), lambda x: A @ x.astype("f4") - b)
    assert sevi.solve(problem, iterations=200).witnesses is None


def test_the_oracle_default_comes_down_a_steep_map():
    problem = sevi.Problem(sevi.Box(0, 150), oracle=lambda x, rng: np.exp(x) - 2 + rng.normal())
    assert_allclose(sevi.solve(problem, iterations=4000, seed=0).x, np.log(2), atol=0.05)
