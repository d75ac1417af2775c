import numpy as np
import pytest
from hypothesis import find, given
from hypothesis import strategies as st
from numpy.linalg import norm

import sevi_edu as sevi
from sevi_edu.lemmas import generators, strategies
from sevi_edu.lemmas.generators.maps import MAPS
from sevi_edu.lemmas.generators.noises import NOISES
from sevi_edu.lemmas.harness.tape import Tape


@given(strategies.convex_sets(), st.data())
def test_points_lie_where_they_say(X, data):
    inside, edge, outside = (
        data.draw(strategies.points(X, kind)) for kind in ("inside", "boundary", "outside")
    )
    assert X.contains([inside, edge, X.center + 1.005 * (inside - X.center)]).all()
    assert not X.contains([outside, X.center + 1.01 * (edge - X.center)]).any()


@pytest.mark.parametrize("kind", MAPS)
@given(data=st.data())
def test_maps_have_their_constants(kind, data):
    F = data.draw(strategies.monotone_maps(kind=kind))
    x, y = (
        F.center
        + np.random.default_rng(0).normal(size=(2, 300, F.n)) * np.geomspace(1e-3, 3, 300)[:, None]
    )
    change, move = F(x) - F(y), x - y
    product = (change * move).sum(-1) + 1e-11
    assert (product >= F.mu * norm(move, axis=1) ** 2).all()
    assert (norm(change, axis=1) <= F.L * norm(move, axis=1) + 1e-11).all()
    assert not F.L or (product >= F.cocoercivity * norm(change, axis=1) ** 2).all()
    promised = {
        "monotone": F.L < np.inf,
        "strongly monotone": F.mu > 0,
        "cocoercive": F.cocoercivity * F.L == pytest.approx(1),
        "skew": np.abs(product).max() < 1e-9,
        "nonsmooth": F.L == np.inf,
    }
    assert promised[kind]


@given(strategies.noises())
def test_noise_has_mean_zero_and_its_variance(noise):
    w = noise.sample(np.random.default_rng(0), 40_000)
    assert norm(w.mean(axis=0)) <= 0.03 * noise.nu
    values, chances = noise.outcomes or (w, np.full(len(w), 1 / len(w)))
    assert chances @ (values**2).sum(-1) == pytest.approx(noise.nu**2, rel=0.1)


@given(st.one_of(strategies.monotone_cases(), strategies.sharp_cases()))
def test_cases_meet_the_assumptions(case):
    X, F, rng = case.X, case.F, np.random.default_rng(0)
    inside = np.concatenate([X.sample(rng, 100), X.support_point(rng.normal(size=(100, X.n)))])
    a, b = (rng.permutation(inside) + case.cube.sample(rng, 200) for _ in "ab")
    slack, offsets = 1e-9 * case.C * case.M, inside - case.solution
    assert ((F(a) - F(b)) * (a - b)).sum(-1).min() >= -slack
    assert norm(F(a), axis=1).max() <= case.problem.C * (1 + 1e-12)
    assert (offsets @ F(case.solution) >= (case.alpha or 0) * norm(offsets, axis=1) - slack).all()
    assert case.alpha is None or (F.mu > 0 and F.L < np.inf)
    sampled = F(a[0] + case.cube.sample(rng, 10_000)).mean(axis=0)
    assert norm(sampled - F.smoothed(a[0], case.epsilon)) <= 0.05 * case.C


@given(strategies.schedules())
def test_schedules_are_positive_and_never_increase(steps):
    gammas, epsilons = steps.take(30)
    assert min(gammas.min(), epsilons.min()) > 0
    assert (np.diff(gammas) <= 0).all()


@given(strategies.monotone_cases(), st.data())
def test_a_step_follows_the_method(case, data):
    step = data.draw(strategies.steps(case, longest=0.5))
    assert step.gamma <= 0.5
    assert case.X.contains(step.x)
    assert case.cube.contains([step.z, step.z_prime]).all()
    assert step.x_next == pytest.approx(
        case.X.project(step.x - step.gamma * (case.F(step.y + step.z) + step.w))
    )


def test_cases_vary():
    rng = np.random.default_rng(0)
    cases = [generators.monotone_case(Tape(rng)) for _ in range(1500)]
    assert {case.n for case in cases} == set(range(1, 21))
    assert {case.noise.kind for case in cases} == set(NOISES)
    assert {case.F.L < np.inf for case in cases} == {False, True}
    assert {type(case.X) for case in cases} == {sevi.Box, sevi.Ball, sevi.Simplex, sevi.Product}


def test_failures_shrink_to_readable_cases():
    assert (
        repr(find(strategies.convex_sets(kind="box"), lambda X: X.n > 1)) == "Box([-1, -1], [1, 1])"
    )
    assert repr(find(strategies.monotone_maps(), lambda F: F.L == np.inf)) == "Map(1*sign(x))"


def test_an_unknown_kind_is_refused():
    with pytest.raises(ValueError, match="choose from box"):
        generators.convex_set(Tape(np.random.default_rng(0)), kind="cone")
