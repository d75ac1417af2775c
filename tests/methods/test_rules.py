"""Every method on every kind of problem, and each rule against its formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sevi_edu as sevi
from sevi_edu import methods as m
from sevi_edu.problems.gallery import GALLERY

TURN = np.array([[0.0, 1], [-1, 0]])
ROTATION = sevi.Problem(sevi.Ball([0, 0], 2), mean=lambda x: TURN @ x, solution=[0, 0])
EXTRAGRADIENT_TYPE = [
    m.Extragradient,
    m.Popov,
    m.ForwardBackwardForward,
    m.ForwardReflectedBackward,
    m.GoldenRatio,
    m.AdaptiveExtragradient,
    m.AdaptiveAveraged,
]
EVERY = [*EXTRAGRADIENT_TYPE, m.ProjectedSA, m.SmoothedExtragradient]


def solve(problem, method, x0=None, iterations=600, **options):
    return sevi.solve(problem, method, x0, iterations, seed=0, engine="numpy", **options)


@pytest.mark.parametrize("kind", EXTRAGRADIENT_TYPE)
def test_a_plane_rotation_converges(kind):
    assert np.linalg.norm(solve(ROTATION, kind(), [1, 1]).last) < 1e-6


@pytest.mark.parametrize("method", [m.ProjectedSA(0.3), m.AcceleratedGradient()], ids=repr)
def test_a_plain_step_spirals_out(method):
    assert np.linalg.norm(solve(ROTATION, method, [1, 1]).last) > 1


@pytest.mark.parametrize("kind", EVERY)
@pytest.mark.parametrize("name", ["affine", "matrix-game", "weakly-sharp", "cournot", "braess"])
@pytest.mark.parametrize("noise", [0, 0.02])
def test_each_method_solves_each_problem_untuned(kind, name, noise):
    problem = GALLERY[name].build(noise)
    x = solve(problem, kind(), iterations=800, replications=2).x
    assert problem.X.contains(x).all()
    assert np.abs(x - problem.solution).max() < 0.04 * problem.X.radius


@pytest.mark.parametrize("kind", [*EVERY, m.MirrorProx, m.AcceleratedGradient])
@pytest.mark.parametrize(("size", "strength"), [(2.0**20, 2.0**-20), (2.0**-20, 2.0**20)])
def test_no_method_cares_about_units(kind, size, strength):
    def answer(size, strength):
        A = np.array([[2, 1, 0], [0, 1, 1], [0, 0, 3]])
        problem = sevi.Problem(sevi.Simplex(3, size), lambda x: strength * A @ (x / size))
        return solve(problem, kind(), iterations=12).x / size

    assert_allclose(answer(size, strength), answer(1, 1), rtol=1e-9)


def F(x):
    return (TURN + np.eye(2) / 4) @ x + [1, 0.5]


def P(x):
    return np.clip(x, -1, 1)


def popov(x, g):
    y = P(x - g * F(x))
    x = P(x - g * F(y))
    return P(x - g * F(P(x - g * F(y))))


def reflected(x, g):
    first = P(x - g * F(x))
    return P(first - g * (2 * F(first) - F(x)))


def tseng(x, g):
    y = P(x - g * F(x))
    return P(y - g * (F(y) - F(x)))


@pytest.mark.parametrize(
    ("kind", "steps", "formula"),
    [
        (m.ProjectedSA, 1, lambda x, g: P(x - g * F(x))),
        (m.Extragradient, 1, lambda x, g: P(x - g * F(P(x - g * F(x))))),
        (m.ForwardBackwardForward, 1, tseng),
        (m.Popov, 2, popov),
        (m.ForwardReflectedBackward, 2, reflected),
    ],
)
def test_the_first_steps_follow_the_formula_with_real_oracle_values(kind, steps, formula):
    x0 = np.array([-0.8, 0.9])
    solution = solve(sevi.Problem(sevi.Box([-1, -1], 1), F), kind(0.3), x0, steps)
    assert_allclose(solution.last, formula(x0, 0.3))


def test_mirror_prox_reweighs_each_simplex():
    game = GALLERY["matrix-game"].build(0)

    def reweighed(x, g):
        weights = (x * np.exp(-g)).reshape(2, 3)
        return (weights / weights.sum(1, keepdims=True)).ravel()

    x = game.X.center
    y = reweighed(x, 0.2 * game.mean(x))
    solution = solve(game, m.MirrorProx(0.2), iterations=1)
    assert_allclose([solution.x, solution.last], [y, reweighed(x, 0.2 * game.mean(y))])


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("offset", [0, 1e6])
def test_mirror_prox_solves_a_game_whatever_its_offset(noise, offset):
    game = sevi.problems.matrix_game(offset + np.random.default_rng(0).random((30, 20)), noise)
    assert solve(game, m.MirrorProx(), iterations=2000).gap <= (0.05 if noise else 0.002)


def test_mirror_prox_survives_huge_steps_and_refuses_a_zero_start():
    game = sevi.problems.matrix_game([[-1, -1, -1], [0, 0, 0], [-1, -1, -10_000]])
    assert game.X.contains(solve(game, m.MirrorProx(1e6), iterations=50).last)
    with pytest.raises(ValueError, match="positive x0"):
        solve(game, m.MirrorProx(), [1, 0, 0, 1, 0, 0])


def test_fitted_steps_shrink_where_the_map_jumps():
    kinked = sevi.problems.nonsmooth(3)
    solution = solve(kinked, m.Extragradient(), iterations=2000)
    assert isinstance(solution.method.steps, sevi.schedules.InverseSqrt)
    assert_allclose(solution.x, kinked.solution, atol=0.02)


class Unprojected(m.Method):
    def __init__(self, size):
        self.size = size

    def step(self, s, run):
        s.x = s.x - self.size * run.Phi(s.x)


def test_a_users_method_runs_and_its_answer_is_in_the_set():
    problem = sevi.Problem(sevi.Box([0, 0], 1), lambda x: x - 3)
    solution = solve(problem, Unprojected(0.5), iterations=60, replications=2, trace=True)
    assert_allclose([solution.last, solution.x], [np.full((2, 2), 3), np.ones((2, 2))])
    assert_allclose(solution.trace[0].x, 1.75)
    assert not solution.guarantee


def test_a_step_that_loses_the_replications_is_named():
    class Flat(m.Method):
        def step(self, s, run):
            s.x = s.x[0]

    with pytest.raises(ValueError, match=r"left x with shape \(2,\)"):
        solve(ROTATION, Flat(0.1), iterations=1)


@pytest.mark.parametrize(
    "options", [{"steps": 0}, {"steps": "1"}, {"r": np.nan}, {"answer": "best"}], ids=str
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match="must be"):
        m.Popov(**options)
