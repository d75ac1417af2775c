import numpy as np
import pytest

import sevi_edu as sevi
from benchmarks.false_alarms import LAWS, TESTS, alarms
from sevi_edu.lemmas import check_assumptions, falsify_expectation, fit_rate, stays_below
from sevi_edu.lemmas.generators import Noise
from sevi_edu.problems.gallery import GALLERY

COIN = {-1: 0.5, 1: 0.5}


def noisy_step(factor):
    return lambda x, gamma, w: (
        ((1 - gamma) * x + gamma * w) ** 2,
        (1 - gamma) ** 2 * x * x + factor * gamma**2,
    )


@pytest.mark.parametrize("law", [COIN, Noise("rare", rarity=1e-6)], ids=["coin", "rare"])
@pytest.mark.parametrize(("factor", "verdict"), [(1, "tested"), (0.9999, "refuted")])
def test_finite_noise_is_enumerated(law, factor, verdict):
    outcome = falsify_expectation(noisy_step(factor), random={"w": law}, x=(-1, 1), gamma=(0.01, 1))
    assert (outcome.verdict, outcome.evidence) == (verdict, "numeric")


def test_finite_laws_are_independent():
    outcome = falsify_expectation(lambda a, b: (a * b + 1, 0.99), random={"a": COIN, "b": COIN})
    assert outcome.lhs == 1


@pytest.mark.parametrize(
    "law",
    [lambda rng, size: rng.normal(size=size), lambda rng, size: rng.exponential(size=size) - 1],
)
@pytest.mark.parametrize(("factor", "verdict"), [(1, "tested"), (0.85, "refuted")])
@pytest.mark.parametrize("assumption", [{}, {"lhs_at_least": 0}], ids=str)
def test_sampled_noise(law, factor, verdict, assumption):
    outcome = falsify_expectation(
        noisy_step(factor),
        random={"w": law},
        x=(-1, 1),
        gamma=(0.01, 1),
        batched=True,
        **assumption,
    )
    assert (outcome.verdict, outcome.evidence) == (verdict, "statistical")
    assert ("false alarm has probability at most 0.001, if" in outcome.reason) == (
        verdict == "refuted"
    )


@pytest.mark.parametrize(
    "law",
    [lambda rng, top: rng.uniform(0, top), lambda top: sevi.Box(0, top)],
    ids=["sampler", "set"],
)
def test_a_law_may_depend_on_the_condition(law):
    outcome = falsify_expectation(
        lambda w: (w, 1), random={"w": law}, lhs_at_least=0, top=(1, 3), budget=30
    )
    assert outcome.witness["top"] > 2


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("test", TESTS)
def test_a_bound_that_holds_with_equality_raises_no_alarm(test, law):
    assert alarms(test, law, 0.001, runs=8) == 0


def test_a_search_that_overfits_its_samples_is_not_believed():
    """Among 20 directions of pure noise, the search's own samples always favour some."""
    outcome = falsify_expectation(
        lambda w, d: (1 + w @ d, 1),
        random={"w": Noise("gaussian", 20)},
        d=sevi.Ball(np.zeros(20), 1),
        batched=True,
        budget=2000,
    )
    assert outcome.verdict == "tested"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"random": {"w": lambda rng: rng.normal()}, "lhs_at_least": 0}, "needs lhs ≥ 0"),
        ({"random": {"w": lambda rng: np.nan}}, "NaN"),
        ({"random": {"w": lambda rng: 9 + rng.random()}, "samples": (50, 100)}, "too few"),
    ],
)
def test_what_cannot_be_decided_is_unknown(options, cause):
    outcome = falsify_expectation(lambda w: (w, 5), **options)
    assert outcome.verdict == "unknown"
    assert cause in outcome.reason


@pytest.mark.parametrize(
    "options",
    [
        {"random": {}},
        {"random": {"w": {1: 0.5}}},
        {"random": {"w": 3}},
        {"random": {"w": COIN}, "false_alarm": 0},
    ],
)
def test_bad_input_is_refused(options):
    with pytest.raises((TypeError, ValueError), match=r"random|probabilities|law of w|false_alarm"):
        falsify_expectation(lambda w: (w, 1), **options)


K = np.unique(np.geomspace(1, 1000, 20).astype(int))


def squared_means(seed, runs):
    """The squared error of a running mean: exactly 1/k on average, and dependent along each run."""
    sums = np.random.default_rng(seed).normal(size=(1000, runs)).cumsum(axis=0)
    return (sums[K - 1] / K[:, None]) ** 2


def test_the_interval_for_a_rate_covers_the_truth_and_excludes_another():
    rates = [fit_rate(K, squared_means(seed, 100)) for seed in range(100)]
    assert sum(-1 in rate for rate in rates) >= 90
    assert not any(-0.8 in rate for rate in rates)


def test_a_single_run_has_a_rate_from_its_start():
    rate = fit_rate(K, np.minimum(3 * K**-2.0, 0.01), start=20)
    assert (rate.exponent, rate.constant) == pytest.approx((-2, 3))


def test_staying_below_a_bound():
    errors = squared_means(0, 400)
    assert stays_below(K, errors, lambda k: 1 / k)
    assert stays_below(K, errors, lambda k: 2 / k**1.3).witness["k"] > 10
    assert stays_below(K, 1 / K, 1 / K)
    assert stays_below(K, 1 / K, np.where(K == K[7], 0.999, 1) / K).witness == {"k": K[7]}
    assert stays_below(K, 2 + errors[:, :3] / 100, 1).verdict == "unknown"


def test_the_solver_meets_both_rates():
    sharp, game = sevi.problems.weakly_sharp(2, 2.0), GALLERY["matrix-game"].build()
    method = sevi.methods.SmoothedExtragradient(sevi.schedules.Recursive.for_problem(sharp))
    run = sevi.solve(sharp, method, [1, 1], 3000, replications=200, seed=0)
    errors = (run.history.x**2).sum(axis=-1)
    assert stays_below(run.history.iterations, errors, run.guarantee.bound)
    assert fit_rate(run.history.iterations, errors, start=500).high < -1
    history = sevi.solve(
        game, sevi.methods.SmoothedExtragradient(), iterations=2000, replications=50, seed=0
    ).history
    assert fit_rate(history.iterations, history.gap.upper, start=100).exponent == pytest.approx(
        -0.5, abs=0.1
    )


@pytest.mark.parametrize("errors", [K[:-1], K * np.nan, K * 0])
def test_a_rate_refuses_bad_errors(errors):
    with pytest.raises(ValueError, match=r"one row|NaN|positive"):
        fit_rate(K, errors)


def verdicts(problem, **options):
    return {
        name: outcome.verdict for name, outcome in check_assumptions(problem, **options).items()
    }


def test_a_sound_problem_passes_every_assumption():
    problem = sevi.problems.weakly_sharp(3, noise=0.5)
    assert set(verdicts(problem, epsilon=problem.epsilon).values()) == {"tested"}


def test_a_flawed_problem_fails_each_assumption_with_its_points():
    def F(x):
        return 1 + x - 0.2 * np.exp(-200 * (x - 0.7) ** 2)

    def oracle(x, rng):
        return F(x) + rng.normal(0.1 * (x > 0.9), 0.5 + x)

    problem = sevi.Problem(
        sevi.Box([0, 0], 1), F, oracle, batched=True, C=2.8, nu=2, alpha=1.01, solution=[0, 0]
    )
    found = {name: outcome.witness for name, outcome in check_assumptions(problem).items()}
    x, y = found["monotone"].values()
    assert (F(x) - F(y)) @ (x - y) < 0
    assert np.linalg.norm(F(found["bounded"]["x"])) > 2.8
    assert found["unbiased"]["x"].max() > 0.9
    assert ((0.5 + found["variance"]["x"]) ** 2).sum() > 3.98
    assert found["weakly sharp"]["x"].sum() < 1.01 * np.linalg.norm(found["weakly sharp"]["x"])


def test_the_enlarged_set_is_checked_and_missing_constants_are_unknown():
    problem = sevi.Problem(sevi.Box(0, 1), mean=lambda x: x * x)
    assert verdicts(problem) == dict.fromkeys(
        ["bounded", "unbiased", "variance", "weakly sharp"], "unknown"
    ) | {"monotone": "tested"}
    assert min(check_assumptions(problem, epsilon=0.5)["monotone"].witness.values()) < 0
