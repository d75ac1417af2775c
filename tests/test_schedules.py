import pytest
from numpy.testing import assert_allclose

import sevi_edu as sevi
from sevi_edu.schedules import InverseSqrt, Recursive, Tabulated


def test_inverse_sqrt():
    gammas, epsilons = InverseSqrt(2, 6).take(9)
    assert_allclose(gammas[[0, 3, 8]], [2, 1, 2 / 3])
    assert_allclose(epsilons, 3 * gammas)


def test_recursive_against_a_worked_example():
    steps = Recursive(alpha=1, M=2, C=1, nu=1, n=4, beta=5)
    gammas, epsilons = steps.take(2)
    assert steps.q == 1 + 2 + 2 + 40 + 10
    assert_allclose(gammas, [4 / 55, 4 / 55 * 54 / 55])
    assert_allclose(epsilons, 5 * gammas)


def test_a_table_repeats_its_last_pair():
    assert Tabulated([3, 2], [1, 0]).take(4)[0].tolist() == [3, 2, 2, 2]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: InverseSqrt(0, 1), "gamma0 must be positive"),
        (lambda: InverseSqrt(-1, 1), "gamma0 must be positive"),
        (lambda: InverseSqrt(float("nan"), 1), "gamma0 must be a finite"),
        (lambda: InverseSqrt("1", 1), "gamma0 must be a finite"),
        (lambda: InverseSqrt(1, -1), "epsilon0 must not be negative"),
        (lambda: Recursive(alpha=0, M=1, C=1, nu=1, n=1), "alpha must be positive"),
        (lambda: Recursive(alpha=1, M=1, C=1, nu=1, n=1, beta=0), "beta must be positive"),
        (lambda: Recursive(alpha=100, M=1, C=1, nu=0, n=1, beta=3), "would not be positive"),
        (lambda: Recursive(alpha=1, M=1, C=1e200, nu=0, n=1), "first step size"),
        (lambda: Recursive.for_problem(sevi.problems.cournot()), "alpha"),
        (lambda: Tabulated([1, 0], [1, 1]), "must be positive"),
        (lambda: Tabulated([1, 1], [1]), "one length"),
        (lambda: sevi.methods.SmoothedExtragradient(0.1), "must be a schedule"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        build()
