"""Proposition 1: bounds on the expected gap of the weighted average."""

from fractions import Fraction
from typing import Any

import numpy as np

import sevi_edu as sevi
from proofs_checks import experiments
from proofs_checks.assumptions import SHORT_STEPS, SMOOTHING
from proofs_checks.averaging import separate_sums, smoothing_sum, start_up, step_sum
from proofs_checks.basics import first_point, positive_weights, trial_point
from proofs_checks.gap_bounds import GIVEN, PROP1_SHARPER, Shadow, martingale, progress, step_cost
from proofs_checks.lemma3 import LEMMA3, B, Delta, Delta_prime
from proofs_checks.line import COIN, Line, clip, exceeds_on_average
from proofs_checks.sections import CITED, FINDINGS, RESULTS
from proofs_checks.symbols import *
from sevi_edu import formulas
from sevi_edu.lemmas import (
    Claim,
    Counterexample,
    E,
    Fact,
    Outcome,
    Proof,
    Statement,
    Term,
    all_of,
    dot,
    equal,
    facts,
    for_all,
    implies,
    known,
    minimum,
    vectors,
)

ASSUMED = GIVEN | SMOOTHING | SHORT_STEPS
printed_noise: Term = formulas.noise_constant(C, nu)
printed_cost = root_n * C * epsilon(t) + gamma(t) * printed_noise


def bound(first_term: Term) -> Term:
    return (first_term + root_n * C * smoothing_sum + printed_noise * step_sum) / total_weight


def statement(extra: dict[str, Term], first_term: Term, average: Term = paper_average) -> Statement:
    return Statement(ASSUMED | extra, for_all(k, E(G(average)) <= bound(first_term)))


EVERY_R = statement({}, start_up)
first_term_a = 4 * M**2 * gamma(0) ** (r - 1)
first_term_b = 4 * M**2 / gamma(0) ** (1 - r) + 4 * M**2 / gamma(k) ** (1 - r)
PART_A = statement({"r ≥ 1": r >= 1}, first_term_a)
PART_B = statement({"r < 1": r < 1}, first_term_b)


def _prove_every_r(p: Proof) -> Fact:
    positive_weights(p)
    sums = separate_sums(p, step_cost(1), root_n * C, printed_noise)
    by = [p.use(PROP1_SHARPER)(k), 1 / total_weight * sums(k)]
    return p.have("so the printed bound is larger", EVERY_R.conclusion.args[0], by)


def _first_term_a(p: Proof) -> Fact:
    shrunk = p.induction(
        "γ never exceeds γ₀", for_all(k, gamma(k) <= gamma(0)), lambda so_far: [so_far]
    )
    order = facts.power_monotone(gamma(k), gamma(0), r - 1)
    return p.have("the first weight is the largest", start_up <= first_term_a, [shrunk(k), order])


def _first_term_b(p: Proof) -> Fact:
    inverses = [facts.power_of_sum(gamma(step), r - 1, 1 - r) for step in (0, k)]
    return p.have("a maximum is at most a sum", start_up <= first_term_b, inverses)


def _conclude(p: Proof, general: Fact) -> Fact:
    first = _first_term_a(p) if "r ≥ 1" in p.statement.given else _first_term_b(p)
    goal = E(G(paper_average)) <= bound(first.formula.args[1])
    return p.have("the stated bound", goal, [general, 1 / total_weight * first])


def _prove(p: Proof) -> Fact:
    positive_weights(p)
    return _conclude(p, p.use(PROP1_INDICES_REPAIRED)(k))


(anchor,) = vectors("a", random=True)
INDEPENDENCE = Claim(
    "independent-shift",
    Statement(
        SMOOTHING,
        all_of(
            *(
                implies(known(anchor, past), equal(E(F(anchor + shift), past), F_smooth(t, anchor)))
                for shift, past in ((z(t), history(t, 2)), (z_prime(t), history(t)))
            )
        ),
    ),
    summary="Averaging over a fresh draw treats all that is known as a constant.",
    expect="cited",
    source="Fubini's theorem for independent variables: E[f(a, z) | a] = g(a), where g(c) = E"
    " f(c, z).",
    section=CITED,
    notes=("Only the printed proof of Proposition 1 uses it.",),
)


def _smoothing_variance(p: Proof, deviation: Term, centre: Term, sampled: Term, which: int) -> Fact:
    """E‖Δ‖² ≤ C²: a variance is at most the second moment."""
    past, smoothed = history(t, 2 - 2 * which), F_smooth(t, centre)
    name = "Δ′" if which else "Δ"
    mean = p.use(INDEPENDENCE, {anchor: centre})[which]
    expanded = p.have(
        f"expand ‖{name}‖²",
        squared(deviation) <= C**2 - 2 * dot(smoothed, F(sampled)) + squared(smoothed),
        [1 * facts.bounded_square(F(sampled), C)],
    )
    by = [-2 * smoothed * mean, facts.square(smoothed)]
    goal = E(squared(deviation), past) <= C**2
    bounded = p.expectation(f"the variance of {name}", goal, expanded, given=past, by=by)
    return p.expectation(f"{name} without conditioning", E(squared(deviation)) <= C**2, bounded)


def _printed_proof(p: Proof) -> Fact:
    shadow, half = Shadow(p), Fraction(1, 2)
    extra = martingale + root_n * C * epsilon(t) + gamma(t) * (5 * B + squared(w(t))) / 2
    with p.suppose(X(v)):
        lemma3, absorbs = p.use(LEMMA3)(t, v), shadow.absorbs()
        p.have(
            "the displayed bound on the noise",
            2 * gamma(t) * dot(w(t), u(t) - v) <= shadow.absorbed,
            [absorbs],
        )
        by = [half * lemma3, half * absorbs, gamma(t) * shadow.monotone()]
        step = p.have(
            "one step", gamma(t) * gap_term(trial_point) <= progress + gamma(t) * extra, by
        )
    variances = [
        _smoothing_variance(p, Delta, y(t + 1), trial_point, 0),
        _smoothing_variance(p, Delta_prime, x(t), first_point, 1),
        p.expectation(
            "the variance of w′", E(squared(w_prime(t))) <= nu**2, p["the variance of w′"](t)
        ),
    ]
    by = [
        1 * shadow.unbiased,
        3 * gamma(t) * shadow.variance,
        *(5 * gamma(t) / 2 * each for each in variances),
    ]
    mean = p.have("what a step leaves, on average", E(extra) <= printed_cost, by)
    positive_weights(p)
    summed = shadow.add_up(trial_point, extra, printed_cost, step, mean)
    by = [
        summed(k),
        1 / total_weight * separate_sums(p, printed_cost, root_n * C, printed_noise)(k),
    ]
    return _conclude(p, p.have("the bound for every r", EVERY_R.conclusion.args[0], by))


def _wrong_sign(power: int) -> dict[str, Counterexample]:
    pushed = Line(
        low=-1, high=1, F=lambda x: 1, x0=0, widest=1, noise=COIN,
        gamma=lambda t: Fraction(1, 4), epsilon=lambda t: Fraction(1),
        constants={C: 1, nu: 1, r: power, x_star: -1, G: lambda x: x + 1},
    )  # fmt: skip
    return {"the displayed bound on the noise": pushed.counterexample({t: 0, v: -1}, {w(0): 1})}


NOTES = (
    "The printed statement has the index k on z and ε, where t is meant: see prop1-indices.",
    "The displayed bound on ⟨w, u − v⟩ has the wrong sign. The proof goes on to use the bound on"
    " ⟨w, v − u⟩, which holds.",
    "Misprints: the bound on E‖Δ‖² writes Fₖ and zₖ for Fₜ and zₜ. Part (b) twice refers to the"
    " monotonicity inequality, where the weighted one-step bound is meant.",
)
PROP1A = Claim(
    "prop1a",
    PART_A,
    summary="The bound on the expected gap for r ≥ 1.",
    proof=_prove,
    printed_proof=_printed_proof,
    broken_steps=_wrong_sign(1),
    test=experiments.expected_gap(PART_A),
    section=RESULTS,
    notes=NOTES,
)
PROP1B = Claim(
    "prop1b",
    PART_B,
    summary="The bound on the expected gap for r < 1.",
    proof=_prove,
    printed_proof=_printed_proof,
    broken_steps=_wrong_sign(0),
    test=experiments.expected_gap(PART_B),
    section=RESULTS,
    notes=(*NOTES, "The term in γ₀ is not needed: see prop1-sharper."),
)

# The second step has almost no weight and a huge shift, which the printed average takes in full.
LATE_SHIFT = Line(
    low=0, high=4, F=lambda x: clip(x - 2, 0, 1), x0=0, widest=1000,
    gamma=lambda t: 1 - Fraction(999, 1000) * minimum(t, 1),
    epsilon=lambda t: 3 + 997 * minimum(t, 1),
    constants={
        C: 1, nu: 1, r: 1, x_star: 0,
        G: lambda x: clip(x / 2 - 1, 0, 1) * (x - 2 - clip(x / 2 - 1, 0, 1)),
    },
)  # fmt: skip
LITERAL = statement({"r ≥ 1": r >= 1}, first_term_a, weighted_average("ȳ", y(t + 1) + z(k)))


def _reproduce_literal(seed: int) -> Outcome:
    def gaps(rng: np.random.Generator, size: int) -> Any:
        run = LATE_SHIFT.run(rng, size, iterations=2)
        return sevi.gap(run.problem, run.average + (run.trace or ())[1].z).lower

    return exceeds_on_average(gaps, experiments.bound(LITERAL, LATE_SHIFT.floats() | {k: 1}), seed)


PROP1_INDICES = Claim(
    "prop1-indices",
    LITERAL,
    summary="Read to the letter, with zₖ in the average, Proposition 1 is false.",
    expect="refuted",
    counterexamples=[LATE_SHIFT.counterexample({k: 1})],
    reproduction=_reproduce_literal,
    repair="prop1-indices-repaired",
    section=FINDINGS,
    notes=("The proof works with zₜ throughout, so this is a misprint.",),
)
PROP1_INDICES_REPAIRED = Claim(
    "prop1-indices-repaired",
    EVERY_R,
    summary="With zₜ it holds, as one bound for every r.",
    proof=_prove_every_r,
    test=experiments.expected_gap(EVERY_R),
    section=FINDINGS,
)
