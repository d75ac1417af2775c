"""The recursive schedule of Theorem 2, for every t."""

from typing import Any

from proofs_checks import experiments
from proofs_checks.assumptions import PROPORTIONAL, RECURSION, SIGNS, STEPS
from proofs_checks.sections import FINDINGS, RESULTS, SUPPORT
from proofs_checks.symbols import *
from sevi_edu.lemmas import (
    Claim,
    Fact,
    Proof,
    Statement,
    Term,
    all_of,
    equal,
    facts,
    for_all,
    log,
    sum_over,
)

GIVEN = SIGNS | RECURSION


def _claim(id: str, conclusion: Term, **details: Any) -> Claim:
    statement = Statement(GIVEN, conclusion)
    return Claim(id, statement, test=experiments.recursion(statement), **details)


def _prove_start(p: Proof) -> list[Fact]:
    product = beta * root_n * C
    limits = p.have(
        "the two limits on β",
        all_of(product > 0, 2 * product > alpha**2 - 5 * (C**2 + nu**2)),
        [p["β is large"], p["β is large beside α"]],
    )
    large = p.have("q is at least 2α²", q >= 2 * alpha**2, [limits, p["the constant q"]])
    return [
        large,
        p.have(
            "so the first step is short", p.statement.conclusion.args[1], [large, p["the first γ"]]
        ),
    ]


GAMMA_START = _claim(
    "gamma-start",
    all_of(q >= 2 * alpha**2, all_of(gamma(0) > 0, gamma(0) <= M / alpha)),
    summary="Theorem 2(b) needs γ₀ ≤ M/α. The paper shows only 2M/α, but its conditions give both.",
    proof=_prove_start,
    section=FINDINGS,
    notes=("It follows from the second limit on β and β > 0, without the bound α ≤ C.",),
)


def _prove_recursion(p: Proof) -> list[Fact]:
    start, onward = p.use(GAMMA_START), p["the next γ"](t)
    inside = p.induction(
        "the steps stay in (0, γ₀]",
        for_all(t, all_of(gamma(t) > 0, gamma(t) <= gamma(0))),
        lambda so_far: [so_far, onward, start[1]],
        base=[start[1]],
    )(t)
    positive = p.have("β is positive", beta > 0, [p["β is large"]])
    proportional = p.induction(
        "ε follows γ",
        PROPORTIONAL["ε = βγ"],
        lambda so_far: [so_far, onward, p["the next ε"](t), positive],
        base=[p["the first γ"], p["the first ε"], start[0]],
    )
    falls = p.have("each step is shorter", gamma(t + 1) < gamma(t), [inside, onward])
    short = p.have("and short", gamma(t) <= M / alpha, [inside, start[1]])
    return [proportional(t), inside[0], inside[1], falls, short]


RECURSIVE_STEPS = _claim(
    "gamma-recursion",
    for_all(
        t,
        all_of(
            equal(epsilon(t), beta * gamma(t)),
            gamma(t) > 0,
            gamma(t + 1) < gamma(t),
            gamma(t) <= gamma(0),
            gamma(t) <= M / alpha,
        ),
    ),
    summary="The recursion keeps ε = βγ, and its steps are positive and decreasing.",
    proof=_prove_recursion,
    section=SUPPORT,
)
rate = alpha / (2 * M)


def _prove_sharper(p: Proof) -> Fact:
    steps = p.use(RECURSIVE_STEPS)
    p.keep(p.have("the steps are positive", STEPS["γ > 0"], [steps(t)[1]]))
    gain = p.have(
        "1/γ grows by α/(2M) a step", 1 / gamma(t) + rate <= 1 / gamma(t + 1), [p["the next γ"](t)]
    )
    grown = p.induction(
        "add the gains",
        for_all(t, 1 / gamma(0) + rate * t <= 1 / gamma(t)),
        lambda so_far: [so_far, gain],
    )
    return p.have("invert", p.statement.conclusion.args[0], [grown(t)])


GAMMA_SHARPER = _claim(
    "gamma-sharper",
    for_all(t, gamma(t) <= 1 / (1 / gamma(0) + alpha * t / (2 * M))),
    summary="A sharper bound on the steps, which holds from t = 0.",
    proof=_prove_sharper,
    section=FINDINGS,
)


def _prove_bound(p: Proof) -> Fact:
    by = [p.use(GAMMA_SHARPER)(t), p.use(GAMMA_START)[1][0]]
    return p.have("drop the term 1/γ₀", p.statement.conclusion, by)


GAMMA_BOUND = _claim(
    "gamma-bound",
    for_all(t, gamma(t) <= 2 * M / (alpha * t), where=t >= 1),
    summary="The recursive steps are at most 2M/(αt).",
    proof=_prove_bound,
    section=RESULTS,
    notes=("The paper states it for t ≥ 0, where t ≥ 1 is meant.",),
)


def _prove_sums(p: Proof) -> list[Fact]:
    steps, onward = p.use(RECURSIVE_STEPS), p["the next γ"]
    p.keep(p.have("the steps are positive", STEPS["γ > 0"], [steps(t)[1]]))
    telescoped = p.induction(
        "the squares telescope",
        for_all(k, equal(rate * sum_over(t, k, gamma(t) ** 2), gamma(0) - gamma(k))),
        lambda so_far: [so_far, onward(k)],
    )
    squares = p.have(
        "so their sum is bounded", p.statement.conclusion.args[0].args[0], [telescoped(k)]
    )
    slow = p.induction(
        "the steps shrink no faster than 1/t",
        for_all(t, gamma(0) <= (t + 1) * gamma(t)),
        lambda so_far: [so_far, onward(t), steps(0)[4], steps(t)[3]],
    )
    harmonic = up_to(k, 1 / (t + 1))
    above = p.induction(
        "so they outgrow the harmonic series",
        for_all(k, gamma(0) * harmonic <= up_to(k, gamma(t))),
        lambda so_far: [so_far, 1 / (k + 2) * slow(k + 1)],
    )
    integral = p.integral_comparison(
        "which outgrows its integral", k, lambda s: 1 / s, log, increasing=False
    )
    zero = facts.log_tangent(1)
    return [
        squares,
        p.have(
            "a logarithm", p.statement.conclusion.args[0].args[1], [above(k), integral(k)[0], zero]
        ),
    ]


GAMMA_SUMS = _claim(
    "gamma-sums",
    for_all(
        k,
        all_of(
            sum_over(t, k, gamma(t) ** 2) <= 2 * M * gamma(0) / alpha,
            gamma(0) * log(k + 2) <= up_to(k, gamma(t)),
        ),
    ),
    summary="Σγ² is finite and Σγ is not. The paper refers to earlier work for this.",
    proof=_prove_sums,
    section=SUPPORT,
)
