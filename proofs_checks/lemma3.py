"""Lemma 3: the bound on one step of the algorithm."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np

from proofs_checks import experiments
from proofs_checks.assumptions import ALGORITHM, SHORT_STEPS, SMOOTHING, largest_step
from proofs_checks.basics import FEASIBLE, first_point, oracle_difference, shift_cost, trial_point
from proofs_checks.lemma1 import LEMMA1, LEMMA1_REPAIRED, STEP_FUNCTION, lipschitz
from proofs_checks.lemma2 import LEMMA2B
from proofs_checks.sections import RESULTS, SUPPORT
from proofs_checks.symbols import *
from sevi_edu.lemmas import (
    Claim,
    Fact,
    Outcome,
    Proof,
    Statement,
    Term,
    dot,
    facts,
    falsify,
    for_all,
    named,
    norm,
)

moved = squared(y(t + 1) - x(t))
basic_bound = squared(x(t + 1) - v) <= (
    squared(x(t) - v)
    - moved
    + 2 * gamma(t) * dot(Phi(t), v - y(t + 1))
    + gamma(t) ** 2 * oracle_difference
)
BASIC = Statement(ALGORITHM, for_all([t, v], basic_bound, where=X(v)))


def _prove_basic(p: Proof) -> Fact:
    p.keep(p.use(FEASIBLE))
    obtuse = p.use(LEMMA2B)

    def angle(name: str, half_step: Fact, other: Term) -> Fact:
        iterate, (target,) = half_step.formula.args[0], half_step.formula.args[1].args
        return p.rewrite(
            name, dot(iterate - target, other - iterate) >= 0, obtuse(target, other), half_step
        )

    with p.suppose(X(v)):
        second = angle("the angle at the next x", p["the second half step"](t), v)
        first = angle("the angle at y", p["the first half step"](t), x(t + 1))
        young = facts.square(x(t + 1) - y(t + 1) + gamma(t) * (Phi(t) - Phi_prime(t)))
        return p.have(
            "add them, and complete a square", basic_bound, [2 * second, 2 * first, young]
        )


EXTRAGRADIENT_STEP = Claim(
    "extragradient-step",
    BASIC,
    summary="The first half of Lemma 3's proof holds for every step size.",
    proof=_prove_basic,
    test=experiments.one_step(BASIC),
    section=SUPPORT,
)

Delta = named("Δ", F(trial_point) - F_smooth(t, y(t + 1)), t)
Delta_prime = named("Δ′", F(first_point) - F_smooth(t, x(t)), t)
B = named("B", squared(Delta) + squared(Delta_prime) + squared(w(t)) + squared(w_prime(t)), t)
smoothing_cost = 2 * root_n * C * gamma(t) * epsilon(t)
bound = squared(x(t + 1) - v) <= (
    squared(x(t) - v)
    + 2 * gamma(t) * dot(F(trial_point), v - trial_point)
    + smoothing_cost
    + 2 * gamma(t) * dot(w(t), v - y(t + 1))
    + 5 * gamma(t) ** 2 * B
)
PRINTED = Statement(ALGORITHM | SMOOTHING | SHORT_STEPS, for_all([t, v], bound, where=X(v)))
halved = {"the step condition": for_all(t, gamma(t) <= largest_step / 2)}
REPAIRED = Statement({**PRINTED.given, **halved}, PRINTED.conclusion)


def _argue(lemma1: Claim, factor: int, p: Proof) -> Fact:
    """The paper's argument, from either version of Lemma 1."""
    p.keep(p.use(FEASIBLE))
    L, drift = lipschitz(factor), F_smooth(t, y(t + 1)) - F_smooth(t, x(t))
    smooth = p.have(
        "square the Lipschitz bound",
        squared(drift) <= L**2 * moved,
        [
            1 * facts.bounded_square(drift, L * norm(y(t + 1) - x(t))),
            p.use(lemma1)(t, y(t + 1), x(t)),
        ],
    )
    parts = [drift, Delta, -Delta_prime, w(t), -w_prime(t)]
    five = p.have(
        "a sum of five terms",
        oracle_difference <= 5 * squared(drift) + 5 * B,
        [facts.square(one - other) for one, other in combinations(parts, 2)],
    )
    room = p.have(
        "the step is short enough", 5 * gamma(t) ** 2 * L**2 <= 1, [p["the step condition"](t)]
    )
    cost = p.have(
        "round the cost of the shift up",
        2 * gamma(t) * dot(F(trial_point), z(t)) <= smoothing_cost,
        [2 * gamma(t) * shift_cost(p)],
    )
    with p.suppose(X(v)):
        step = 1 * p.use(EXTRAGRADIENT_STEP)(t, v)
        absorbed = room * facts.square(y(t + 1) - x(t))
        by = [step, gamma(t) ** 2 * five, 5 * gamma(t) ** 2 * smooth, absorbed, cost]
        return p.have("add up", bound, by)


def _reproduce(seed: int) -> Outcome:
    line = STEP_FUNCTION
    values = line.floats() | experiments.observed(line.steps(np.random.default_rng(seed), 4000))
    left, right = experiments.both_sides(PRINTED, values | {v: [0.0], F_smooth: line.smoothed})
    outcome = falsify(lambda: (left, right))
    share = f"{np.mean(left > right):.0%} of {len(left)} solver steps break the bound"
    return replace(outcome, reason=f"{share}; at the worst, {outcome.reason}")


LEMMA3 = Claim(
    "lemma3",
    PRINTED,
    summary="A step of the allowed size can break the one-step bound.",
    expect="refuted",
    counterexamples=[
        STEP_FUNCTION.counterexample(
            at={t: 0, v: 0},
            outcome={
                z_prime(0): (Fraction(-1, 100), Fraction(1, 100)),
                w_prime(0): Fraction(4, 5),
                z(0): (Fraction(-1, 2), Fraction(-23, 50)),
                w(0): Fraction(-7, 10),
            },
        )
    ],
    reproduction=_reproduce,
    printed_proof=partial(_argue, LEMMA1, 1),
    repair="lemma3-repaired",
    section=RESULTS,
    notes=(
        "The algebra of the printed proof is sound. It inherits the constant of Lemma 1.",
        "Misprint: where the proof expands Φ − Φ′, F(xₜ + zₜ) should read F(xₜ + z′ₜ).",
    ),
)
LEMMA3_REPAIRED = Claim(
    "lemma3-repaired",
    REPAIRED,
    summary="It holds for steps half as long: γ ≤ ε/(2√(5n)·C).",
    proof=partial(_argue, LEMMA1_REPAIRED, 2),
    test=experiments.one_step(REPAIRED),
    section=RESULTS,
)
