"""Lemma 5: under weak sharpness, each step contracts the error."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from proofs_checks import experiments
from proofs_checks.assumptions import (
    ALGORITHM,
    PROPORTIONAL,
    SHARP,
    SHORT_STEPS,
    SMOOTHING,
    SOLUTION,
    STRICTLY_MONOTONE,
    Q,
    q_formula,
)
from proofs_checks.basics import (
    ADAPTED,
    DIAMETER,
    FEASIBLE,
    ORACLE_DIFFERENCE,
    first_point,
    oracle_difference,
    oracle_spread,
    shift_cost,
    trial_point,
)
from proofs_checks.lemma2 import LEMMA2B
from proofs_checks.lemma3 import EXTRAGRADIENT_STEP, LEMMA3, B, smoothing_cost
from proofs_checks.line import COIN, Line, clip, exceeds_on_average
from proofs_checks.q_identity import (
    collected,
    noise_term,
    printed_q1,
    printed_q2,
    shift_length,
    travel_bound,
)
from proofs_checks.sections import FINDINGS, RESULTS, SUPPORT
from proofs_checks.symbols import *
from sevi_edu import formulas
from sevi_edu.lemmas import (
    Claim,
    E,
    Fact,
    Outcome,
    Proof,
    Statement,
    Term,
    all_of,
    dot,
    equal,
    evaluate,
    facts,
    for_all,
    implies,
    minimum,
    norm,
)

GIVEN = ALGORITHM | SHARP
ASSUMED = GIVEN | STRICTLY_MONOTONE | SMOOTHING | SHORT_STEPS | PROPORTIONAL
contracted = (1 - alpha * gamma(t) / M) * error(t)
paper_history = history(t, 2)


def statement(given: dict[str, Term], past: Term, excess: Term) -> Statement:
    return Statement(given, for_all(t, E(error(t + 1), past) <= contracted + excess))


excess = root_n * C * gamma(t) * epsilon(t) + gamma(t) ** 2 * (alpha**2 + oracle_spread)
PRINTED = statement(
    ASSUMED, paper_history, printed_q1 * epsilon(t) * gamma(t) + printed_q2 * gamma(t) ** 2
)
REPAIRED = statement(GIVEN, history(t), excess)
WITH_Q = statement(GIVEN | PROPORTIONAL | Q, history(t), q * gamma(t) ** 2)
WITH_Q_LATE = statement(ASSUMED | Q, paper_history, q * gamma(t) ** 2)

distance, y_distance, travel = norm(x(t) - x_star), norm(y(t + 1) - x_star), norm(y(t + 1) - x(t))
noise_product = dot(w(t), x_star - y(t + 1))


def _prepare(p: Proof) -> tuple[Fact, Fact]:
    """Monotonicity at x*, and the distance of y from x* in terms of the error."""
    p.keep(p.use(FEASIBLE), p.use(ADAPTED))
    monotone = p.have(
        "monotonicity",
        dot(F(trial_point), x_star - trial_point) <= dot(F(x_star), x_star - trial_point),
        [1 * p["F is monotone"](trial_point, x_star), p["Xᵋ contains X"](x_star)],
    )
    far = p.have(
        "y is far from x* unless it travelled",
        error(t) / (2 * M) <= y_distance + travel,
        [facts.triangle(y(t + 1) - x_star, x(t) - y(t + 1)), p.use(DIAMETER)(x(t), x_star)],
        opaque=[distance, y_distance, travel],
    )
    return monotone, far


def _prove(p: Proof) -> Fact:
    monotone, far = _prepare(p)
    past, twice = history(t), 2 * gamma(t)
    random_part = twice * (noise_product - dot(F(x_star), z(t))) + gamma(t) ** 2 * oracle_difference
    pathwise = p.have(
        "weak sharpness at y, in the basic inequality",
        error(t + 1)
        <= contracted + root_n * C * gamma(t) * epsilon(t) + gamma(t) ** 2 * alpha**2 + random_part,
        [
            1 * p.use(EXTRAGRADIENT_STEP)(t, x_star),
            twice * monotone,
            twice * shift_cost(p),
            twice * p["weak sharpness"](y(t + 1)),
            twice * alpha * far,
            facts.square(travel - gamma(t) * alpha),
        ],
    )
    noise = p.mean_zero(
        "the noise averages out", x_star - y(t + 1), p["w is unbiased"](t), given=past
    )
    shift = p.mean_zero("so does the shift", F(x_star), p["z is centred"](t), given=past)
    by = [twice * noise, -twice * shift, gamma(t) ** 2 * p.use(ORACLE_DIFFERENCE)(t)]
    return p.expectation(
        "take expectations", REPAIRED.conclusion.args[0], pathwise, given=past, by=by
    )


def _printed_proof(p: Proof) -> Fact:
    monotone, far = _prepare(p)
    past, twice, shifted = paper_history, 2 * gamma(t), norm(trial_point - x_star)
    lemma3 = 1 * p.use(LEMMA3)(t, x_star)
    sharp = p.have(
        "weak sharpness at y + z",
        alpha * shifted <= dot(F(x_star), trial_point - x_star),
        [1 * p["weak sharpness"](trial_point)],
    )
    short = p.have("the length of z", norm(z(t)) <= shift_length)
    near = p.have(
        "move from y + z to y",
        y_distance <= shifted + shift_length,
        [facts.triangle(trial_point - x_star, -z(t)), short],
    )
    target = x(t) - gamma(t) * Phi_prime(t)
    angle = p.rewrite(
        "the angle at y",
        dot(y(t + 1) - target, x(t) - y(t + 1)) >= 0,
        p.use(LEMMA2B)(target, x(t)),
        p["the first half step"](t),
    )
    stride = p.have(
        "y travels at most γ‖Φ′‖",
        squared(y(t + 1) - x(t)) <= gamma(t) ** 2 * squared(Phi_prime(t)),
        [2 * angle, facts.square(y(t + 1) - target)],
    )
    sample = p.have(
        "the size of Φ′",
        squared(Phi_prime(t)) <= 2 * C**2 + 2 * squared(w_prime(t)),
        [2 * facts.bounded_square(F(first_point), C), facts.square(F(first_point) - w_prime(t))],
    )
    bounded = p.have(
        "so y stays close",
        travel <= travel_bound(squared(w_prime(t))),
        [stride, sample],
        opaque=[travel, norm(Phi_prime(t)), norm(w_prime(t))],
    )
    rest = twice * alpha * (shift_length + travel_bound(squared(w_prime(t))))
    by = [
        lemma3,
        twice * monotone,
        twice * sharp,
        *(twice * alpha * each for each in (near, far, bounded)),
    ]
    pathwise = p.have(
        "add up",
        error(t + 1)
        <= contracted + rest + smoothing_cost + twice * noise_product + 5 * gamma(t) ** 2 * B,
        by,
    )
    noise = p.mean_zero(
        "the noise averages out", x_star - y(t + 1), p["w is unbiased"](t), given=past
    )
    first = p.expectation(
        "the variance of w′",
        E(squared(w_prime(t)), past) <= nu**2,
        p["the variance of w′"](t),
        given=past,
    )
    second = p.expectation(
        "the variance of w", E(squared(w(t)), past) <= nu**2, p["the variance of w"](t), given=past
    )
    mean_b = p.have("the mean of B", 5 * gamma(t) ** 2 * E(B, past) <= noise_term, [first, second])
    by = [twice * noise, mean_b, 2 * alpha * gamma(t) ** 2 * first]
    goal = E(error(t + 1), past) <= contracted + collected
    total = p.expectation("take expectations", goal, pathwise, given=past, by=by)
    return p.have(
        "name the constants",
        PRINTED.conclusion.args[0],
        [total, p["ε = βγ"](t)],
        opaque=[E(error(t + 1), past), contracted],
    )


def _on_schedule(line: Line) -> Line:
    """The instance at the first step of the recursive schedule, which the paper's section fixes."""
    known = {name: line.constants[symbol] for name, symbol in (("alpha", alpha), ("beta", beta))}
    constant = formulas.q(**known, C=line.constants[C], nu=line.constants[nu], root_n=1)
    step = formulas.first_step(alpha=known["alpha"], M=line.high, q=constant)
    smoothing = known["beta"] * step
    return replace(line, gamma=lambda t: step, epsilon=lambda t: smoothing, widest=smoothing)


FAINT_MAP = Line(
    low=0, high=1, F=lambda x: Fraction(1, 100) + x / 200, x0=0, noise=COIN,
    gamma=lambda t: Fraction(1, 10), epsilon=lambda t: Fraction(1, 200), widest=Fraction(1, 200),
    constants={
        C: Fraction(1, 50), nu: 1, alpha: Fraction(1, 100), beta: Fraction(1, 20), x_star: 0,
    },
)  # fmt: skip
# A rare first sample throws y to x*. Just outside X the map points backwards, so x gains nothing.
RARE_KICK = _on_schedule(
    replace(
        FAINT_MAP,
        F=lambda x: clip(Fraction(1, 2) + minimum(x / 4, 100_000 * x), -1, 1),
        x0=Fraction(1, 2),
        noise={1000: Fraction(1, 10**6 + 1), Fraction(-1, 1000): Fraction(10**6, 10**6 + 1)},
        constants={C: 1, nu: 1, alpha: Fraction(1, 20), beta: 3, x_star: 0},
    )
)
_faint = partial(_on_schedule(FAINT_MAP).counterexample, {t: 0})
_kicked = RARE_KICK.counterexample({t: 0}, {w_prime(0): 1000})
_outward = {w_prime(0): 1, z(0): (Fraction(-1, 11_000), Fraction(-1, 20_000))}


def _reproduce(line: Line, claimed: Statement, first_noise: float, seed: int) -> Outcome:
    def errors(rng: np.random.Generator, size: int) -> Any:
        return line.steps(rng, size, w_prime=first_noise).x_next[:, 0] ** 2

    values = line.floats() | {t: 0}
    values |= {x: lambda t: [float(line.x0)], q: evaluate(q_formula, values)}
    return exceeds_on_average(errors, experiments.bound(claimed, values), seed)


LEMMA5 = Claim(
    "lemma5",
    PRINTED,
    summary="The recursive bound fails: q₁ and q₂ are swapped, and it conditions on w′.",
    expect="refuted",
    counterexamples=[FAINT_MAP.counterexample({t: 0}, {w_prime(0): 1}), _faint({w_prime(0): 1})],
    reproduction=partial(_reproduce, FAINT_MAP, PRINTED, 1),
    printed_proof=_printed_proof,
    broken_steps={
        "weak sharpness at y + z": _faint(_outward),
        "the length of z": _faint(_outward),
        "the variance of w′": _kicked,
        "the mean of B": _faint({w_prime(0): 1}),
        "name the constants": _faint({w_prime(0): 1}),
    },
    repair="lemma5-repaired",
    section=RESULTS,
    notes=(
        "Hₜ is the history before step t. H″ₜ, on which the paper conditions, adds z′ₜ and w′ₜ.",
        "The lemma allows any γ and ε that meet its condition, and its proof puts ε = βγ. Its"
        " section"
        " fixes them to the recursive schedule. It fails on both readings: the second"
        " counterexample takes that schedule's first step.",
    ),
)
LEMMA5_REPAIRED = Claim(
    "lemma5-repaired",
    REPAIRED,
    summary="Given the history before the step, it holds with other constants, for any γ/ε.",
    proof=_prove,
    test=experiments.contraction(REPAIRED),
    section=RESULTS,
    notes=("In place of strict monotonicity it needs only that the solution is unique.",),
)
LEMMA5_HISTORY = Claim(
    "lemma5-history",
    WITH_Q_LATE,
    summary="Even with the constant q, a rare large w′ breaks Lemma 5 as it is conditioned.",
    expect="refuted",
    counterexamples=[_kicked],
    reproduction=partial(_reproduce, RARE_KICK, WITH_Q_LATE, 1000),
    repair="lemma5-history-repaired",
    section=FINDINGS,
)


def _prove_with_q(p: Proof) -> list[Fact]:
    p.keep(p.use(FEASIBLE))
    goal = WITH_Q.conclusion.args[0]
    with p.suppose(alpha <= C):
        constant = root_n * C * beta + alpha**2 + oracle_spread
        room = p.have("β pays for the cross term", root_n * C * beta >= 2 * C**2, [p["β is large"]])
        fits = p.have("q is large enough", constant <= q, [room, p["the constant q"]])
        by = [
            p.use(LEMMA5_REPAIRED)(t),
            root_n * C * gamma(t) * p["ε = βγ"](t),
            gamma(t) ** 2 * fits,
        ]
        usual = p.have("the usual case", goal, by)
    with p.suppose(alpha > C):
        slope = facts.bounded_product(F(x_star), C, v - x_star, norm(v - x_star))
        by = [p["weak sharpness"](v), slope, p["F is bounded"](x_star), p["Xᵋ contains X"](x_star)]
        single = p.have(
            "otherwise X is one point",
            for_all(v, equal(squared(v - x_star), 0), where=X(v)),
            by,
            opaque=[norm(v - x_star), dot(F(x_star), v - x_star)],
        )
        none = p.expectation(
            "so there is no error",
            equal(E(error(t + 1), history(t)), 0),
            single(x(t + 1)),
            given=history(t),
        )
        positive = p.have("q is positive", q >= 0, [p["the constant q"], p["β is large"]])
        by = [1 * none, -(1 - alpha * gamma(t) / M) * single(x(t)), gamma(t) ** 2 * positive]
        trivial = p.have("the trivial case", goal, by)
    cases = [
        p.have("if α ≤ C", implies(alpha <= C, goal), [usual]),
        p.have("if α > C", implies(alpha > C, goal), [trivial]),
    ]
    return [p.have("either way", goal, cases)]


LEMMA5_HISTORY_REPAIRED = Claim(
    "lemma5-history-repaired",
    WITH_Q,
    summary="Given the history before the step, the bound with q holds. Theorem 2 needs no more.",
    proof=_prove_with_q,
    test=experiments.contraction(WITH_Q),
    section=FINDINGS,
)


def _prove_unique(p: Proof) -> Fact:
    with p.suppose(other_solution) as solves:
        by = [
            solves[0],
            solves[1](x_star),
            p["x* is a solution"](d),
            p["F is strictly monotone"](d, x_star),
        ]
        return p.have("each is a test point for the other", equal(d, x_star), by)


other_solution = all_of(X(d), for_all(v, dot(F(d), v - d) >= 0, where=X(v)))
UNIQUE = Claim(
    "unique-solution",
    Statement(SOLUTION | STRICTLY_MONOTONE, for_all(d, equal(d, x_star), where=other_solution)),
    summary="A strictly monotone map has one solution, so weak sharpness is about ‖v − x*‖.",
    proof=_prove_unique,
    section=SUPPORT,
)
