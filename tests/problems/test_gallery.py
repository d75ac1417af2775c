import numpy as np
import pytest
from numpy.testing import assert_allclose

import sevi_edu as sevi
from sevi_edu.problems.gallery import GALLERY

COURNOT_SOLUTION = [36.932511, 41.818142, 43.706579, 42.659240, 39.178953]
RIVER_SOLUTION = [21.144796, 16.027853, 2.725963]
PROBLEMS = {name: example.build(example.noise or 0.2) for name, example in GALLERY.items()} | {
    "nonsmooth-1": sevi.problems.nonsmooth(1, 0.3),
    "nonsmooth-9": sevi.problems.nonsmooth(9),
    "sharp-7": sevi.problems.weakly_sharp(7, 2.0),
}
every_problem = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)


def enlarged(problem, rng, size=4000):
    """Points of X^ε, half of them at its corners, where the bounds are tightest."""
    X = problem.X
    corners = rng.choice(
        X.support_point(rng.normal(size=(100, X.n))), size
    ) + problem.epsilon * rng.choice([-0.5, 0.5], (size, X.n))
    inner = X.sample(rng, size) + problem.epsilon * rng.uniform(-0.5, 0.5, (size, X.n))
    return rng.permutation(np.concatenate([corners, inner]))


@every_problem
def test_the_map_is_monotone_and_C_bounds_it_closely(problem):
    rng = np.random.default_rng(0)
    a, b = enlarged(problem, rng), enlarged(problem, rng)
    assert ((problem.mean(a) - problem.mean(b)) * (a - b)).sum(-1).min() > -1e-10
    assert problem.C / 2 < np.linalg.norm(problem.mean(a), axis=1).max() <= problem.C + 1e-12


@every_problem
def test_the_oracle_is_unbiased_and_within_nu(problem):
    rng = np.random.default_rng(1)
    for point in (
        problem.X.center,
        problem.X.support_point(-np.ones(problem.n)) - problem.epsilon / 2,
    ):
        x = np.tile(point, (20_000, 1))
        w = problem.oracle(x, rng) - problem.mean(x)
        assert (np.abs(w.mean(0)) <= 5 * w.std(0) / len(w) ** 0.5).all()
        assert (w**2).sum(-1).mean() <= 1.05 * problem.nu**2


@pytest.mark.parametrize("name", [name for name, p in PROBLEMS.items() if p.solution is not None])
def test_the_solution_solves_the_inequality_with_the_stated_sharpness(name):
    problem = PROBLEMS[name]
    F = problem.mean(problem.solution)
    assert F @ (problem.X.support_point(-F) - problem.solution) > -1e-8
    offsets = problem.X.project(enlarged(problem, np.random.default_rng(2))) - problem.solution
    assert (offsets @ F >= (problem.alpha or 0) * np.linalg.norm(offsets, axis=1) - 1e-8).all()


def test_cournot_computes_the_published_equilibrium():
    assert_allclose(sevi.problems.cournot().solution, COURNOT_SOLUTION, rtol=1e-7)


def test_the_river_basin_computes_the_published_equilibrium():
    assert_allclose(sevi.problems.river_basin().solution, RIVER_SOLUTION, rtol=1e-6)


@pytest.mark.parametrize("demand", [1, 40 / 11, 5, 6, 9, 20])
@pytest.mark.parametrize("shortcut", [True, False])
def test_braess_knows_its_equilibrium_at_every_demand(demand, shortcut):
    problem = sevi.problems.braess(demand=demand, shortcut=shortcut)
    assert sevi.gap(problem, problem.solution) <= 1e-9


def test_the_shortcut_slows_everyone():
    networks = [sevi.problems.braess(shortcut=shortcut) for shortcut in (False, True)]
    assert [p.travel_time(sevi.solve(p).x) for p in networks] == pytest.approx([83, 92])


def test_cournot_knows_its_bound_only_inside_its_domain():
    assert sevi.problems.cournot().C_for(2.5) is None


SQUARE = sevi.Box([0, 0], [1, 1])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: sevi.Problem(SQUARE), "mean map"),
        (lambda: sevi.Problem([0, 1], mean=abs), "must be a set"),
        (lambda: sevi.Problem(SQUARE, mean=np.eye(2)), "function"),
        (lambda: sevi.Problem(SQUARE, oracle=lambda x: x), r"function of \(x, rng\)"),
        (lambda: sevi.Problem(SQUARE, mean=abs, M=1), "too small"),
        (lambda: sevi.Problem(SQUARE, mean=abs, C=-1), "C must not be negative"),
        (lambda: sevi.Problem(SQUARE, mean=abs, alpha=0), "alpha must be positive"),
        (lambda: sevi.Problem(SQUARE, mean=abs, solution=[2, 2]), "outside X"),
        (lambda: sevi.problems.affine(np.eye(3), [0, 0], SQUARE), "A has shape"),
        (lambda: sevi.problems.affine(np.eye(2), [0], SQUARE), "b has shape"),
        (lambda: sevi.problems.affine([[1, 3], [0, 1]], [0, 0], SQUARE), "not monotone"),
        (lambda: sevi.problems.affine(np.eye(2), [0, 0], SQUARE, noise=-1), "noise"),
        (lambda: sevi.problems.matrix_game([1, 2]), "matrix"),
        (lambda: sevi.problems.matrix_game([[1, 2], [3]]), "real numbers"),
        (lambda: sevi.problems.cournot(noise=2), "at most 1"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        build()
