"""`compare`, `tune`, and how results are shown."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import sevi_edu as sevi
from sevi_edu.methods import Extragradient, Popov, SmoothedExtragradient
from sevi_edu.schedules import InverseSqrt, Recursive
from tests.test_solver import BLIND, PROBLEM


def lines(result, **options):
    ax = result.plot(Figure().subplots(), **options)
    return ax, {line.get_label(): line.get_xydata() for line in ax.lines}


def test_methods_get_equal_budgets_and_not_equal_iterations():
    runs = sevi.compare(PROBLEM, [Popov(), Extragradient(), Popov(0.1)], budget=200)
    assert list(runs) == ["Popov", "Extragradient", "Popov 2"]
    assert [(run.oracle_calls, run.iterations) for run in runs.values()][:2] == [
        (200, 199),
        (200, 100),
    ]
    medians = [float(row.split()[-4]) for row in repr(runs).splitlines()[1:]]
    assert_allclose(medians, sorted(np.median(run.gap.upper) for run in runs.values()), rtol=0.01)


def test_the_plot_shows_medians_a_band_and_the_theorems_bound():
    runs = sevi.compare(PROBLEM, {"tuned": sevi.tune(PROBLEM).method}, budget=100)
    (ax, drawn), run = lines(runs), runs["tuned"]
    assert_allclose(drawn["tuned"][-1], [100, np.median(run.gap.upper)])
    assert_allclose(drawn["Theorem 1: bound on the mean"][-1], [100, run.guarantee.bound(50)])
    assert (len(ax.collections), ax.get_xlabel()) == (1, "oracle calls")


def test_theorem_2_is_plotted_against_the_squared_error():
    sharp = sevi.problems.weakly_sharp(2, 1.0)
    run = sevi.solve(sharp, SmoothedExtragradient(Recursive.for_problem(sharp)), [1, 1], 9, seed=0)
    assert lines(run)[1]["SmoothedExtragradient"][-1, 1] == pytest.approx(run.x @ run.x)
    assert [len(lines(run, measure=measure)[1]) for measure in ("error", "gap")] == [2, 1]


def test_any_result_can_be_drawn():
    exact = sevi.solve(sevi.problems.matrix_game([[1]]))
    for result in (
        exact,
        sevi.solve(BLIND, iterations=3),
        sevi.assign(sevi.problems.braess().network),
    ):
        ax, drawn = lines(result)
        ax.figure.draw_without_rendering()
        assert all((points > 0).all() for points in drawn.values())
    with pytest.raises(ValueError, match="needs the problem's solution"):
        lines(exact, measure="error")


def test_names_stay_text():
    runs = sevi.compare(BLIND, {"<b>$\\bad$": Popov()}, budget=4, replications=2)
    assert "&lt;b&gt;" in runs._repr_html_()
    lines(runs)[0].figure.draw_without_rendering()


@pytest.mark.parametrize("problem", [PROBLEM, BLIND, sevi.problems.kuhn_poker()], ids=repr)
def test_results_fit_a_terminal_and_a_notebook(problem):
    runs = sevi.compare(problem, budget=40, replications=2)
    for result in (runs, *runs.values()):
        assert max(map(len, str(result).splitlines())) <= 80
        assert result._repr_html_().count("<tr>") > 4


@pytest.mark.parametrize("r", [-3, 0, 0.9])
def test_no_allowed_steps_have_a_smaller_theta(r):
    problem = sevi.Problem(PROBLEM.X, PROBLEM.mean, PROBLEM.oracle, C=4, nu=2)
    best = sevi.tune(problem, r=r)
    assert best.method.guarantee(problem).constant == pytest.approx(best.theta)
    nearby = [
        SmoothedExtragradient(InverseSqrt(a * best.gamma0, b * best.epsilon0), r).guarantee(problem)
        for a in (0.5, 0.99, 1.01, 2)
        for b in (0.5, 0.99, 1.01, 2)
    ]
    assert best.theta < min(promise.constant for promise in nearby if promise) < 1.001 * best.theta
    assert best.estimated == ()


@pytest.mark.parametrize("problem", [PROBLEM, sevi.problems.cournot()], ids=repr)
def test_tuned_steps_are_covered_by_the_theorem(problem):
    best = sevi.tune(problem)
    assert best.method.guarantee(problem).constant <= best.theta * (1 + 1e-9)


def test_tuning_weighs_how_c_grows_with_the_smoothing():
    best, sides = sevi.tune(PROBLEM), np.geomspace(0.1, 20, 200)
    steps = (InverseSqrt(side / (10**0.5 * PROBLEM.C_for(side)), side) for side in sides)
    least = min(SmoothedExtragradient(each).guarantee(PROBLEM).constant for each in steps)
    assert 0.999 * least < best.theta <= least


def test_tuning_keeps_to_where_the_map_is_defined():
    market = sevi.problems.cournot()
    assert sevi.tune(sevi.Problem(market.X, oracle=market.oracle, batched=True)).epsilon0 < 2


def test_missing_constants_are_estimated_and_called_so():
    best = sevi.tune(BLIND)
    corners = (1 + best.epsilon0 / 2) * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    assert 1 <= best.C / np.linalg.norm(PROBLEM.mean(corners), axis=1).max() < 1.2
    assert 1 <= best.nu / PROBLEM.nu < 1.25
    assert best.estimated == ("C", "nu")
    assert not best.method.guarantee(BLIND)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: sevi.tune(PROBLEM, r=1), "r < 1"),
        (lambda: sevi.tune(sevi.Problem(PROBLEM.X, lambda x: 0 * x)), "map is zero"),
        (lambda: sevi.compare(PROBLEM, []), "no methods"),
        (lambda: sevi.compare(PROBLEM, ["popov"]), "must be a method"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        attempt()
