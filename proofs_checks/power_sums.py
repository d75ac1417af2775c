"""Terms A and B of Theorem 1's proof: ratios of sums of powers."""

from fractions import Fraction

from proofs_checks import experiments
from proofs_checks.sections import FINDINGS, SUPPORT
from proofs_checks.symbols import *
from sevi_edu.lemmas import (
    Claim,
    Counterexample,
    Fact,
    Proof,
    Statement,
    Term,
    facts,
    for_all,
    implies,
    maximum,
    named,
    sqrt,
)

HALF = Fraction(1, 2)
GIVEN = {"r < 1": r < 1}
K = k + 1
# The weights are j^a. Term B's numerator sums j^(c − 1), whose integral is j^c/c.
a, c = -r / 2, (1 - r) / 2


def power_sum(exponent: Term) -> Term:
    return up_to(k, (t + 1) ** exponent)


weights, smaller = power_sum(a), power_sum(-(1 + r) / 2)
term_a = named("TermA", K**c / weights, k)
term_b = named("TermB", smaller / weights, k)
factor_a, factor_b = maximum(1, (2 - r) / 2), (2 - r) / (1 - r)


def positive_sum(p: Proof) -> None:
    p.keep(p.induction("the sum is positive", for_all(k, weights > 0), lambda so_far: [so_far]))


def _against_integral(p: Proof, exponent: Term, *, increasing: bool) -> Fact:
    return p.integral_comparison(
        "compare with the integral",
        k,
        lambda s: s**exponent,
        lambda s: s ** (exponent + 1) / (exponent + 1),
        increasing=increasing,
        monotone=lambda low, high: [facts.power_monotone(low, high, exponent)],
    )


def _prove_term_a(p: Proof) -> Fact:
    positive_sum(p)
    top = K ** (a + 1)
    with p.suppose(r >= 0):
        last = p.induction(
            "no term is below the last",
            for_all(k, K * K**a <= weights),
            lambda so_far: [so_far, facts.power_monotone(K, K + 1, a)],
        )
    falling = p.have(
        "if the terms fall", implies(r >= 0, top <= weights), [last(k), facts.power_of_sum(K, a, 1)]
    )
    with p.suppose(r <= 0):
        integral = _against_integral(p, a, increasing=True)(k)[0]
    rising = p.have("if they rise", implies(r <= 0, top <= (a + 1) * weights), [integral])
    either = p.have("either way", top <= factor_a * weights, [falling, rising])
    return p.have("divide", term_a <= factor_a / sqrt(K), [either, facts.power_of_sum(K, c, HALF)])


def _prove_term_b(p: Proof) -> Fact:
    positive_sum(p)
    before, here, after = sqrt(k), sqrt(K), sqrt(K + 1)
    room = (K + 1) ** a * (after + here) / 2
    enough = c * smaller <= room
    times_root = [facts.power_of_sum(base, c - 1, HALF) for base in (K, K + 1)]

    with p.suppose(r >= -1):
        integral = _against_integral(p, c - 1, increasing=False)(k)[1]
        capped = p.have("so the sum is small", c * smaller <= K**c + c - 1, [c * integral])
        with p.suppose(r <= 0):
            by = [capped, facts.power_of_sum(K, a, HALF), facts.power_monotone(K, K + 1, a)]
            middle = p.have("that is enough for −1 ≤ r ≤ 0", enough, by)
        with p.suppose(r >= 0):
            orders = [facts.power_monotone(K, K + 1, c), facts.power_monotone(1, K + 1, a)]
            high = p.have(
                "and for 0 ≤ r < 1", enough, [capped, facts.power_of_sum(K + 1, a, HALF), *orders]
            )
    with p.suppose(r <= -1):
        halves = [facts.power_of_power(base, HALF, 2 * (c - 1)) for base in (K, K + 1)]
        ratio = 1 + 2 * (c - 1) * (1 - here / after)
        grows = p.have(
            "the terms grow",
            K ** (c - 1) * ratio <= (K + 1) ** (c - 1),
            [facts.bernoulli(here, after, 2 * (c - 1)), *halves],
        )
        concave = p.have("the root is concave", here * (after - before) >= 1)
        gain = p.have(
            "the room grows by a whole term",
            for_all(k, c * K ** (c - 1) + K**a * (here + before) / 2 <= room),
            [
                after * (after + here) / 2 * grows,
                K ** (c - 1) / 2 * concave,
                (here + before) / 2 * times_root[0],
                -(after + here) / 2 * times_root[1],
            ],
        )
        low = p.induction(
            "enough for r ≤ −1",
            for_all(k, enough),
            lambda so_far: [so_far, gain(k + 1)],
            base=[gain(0)],
        )
    cases = [
        p.have(f"case {name}", implies(first, implies(second, enough)), [fact])
        for name, first, second, fact in (
            ("r ≤ −1", r <= -1, r < 1, low(k)),
            ("−1 ≤ r ≤ 0", r >= -1, r <= 0, middle),
            ("0 ≤ r", r >= -1, r >= 0, high),
        )
    ]
    always = p.have("so for every r < 1", enough, cases)
    compared = p.induction(
        "compare the two sums",
        for_all(k, c * smaller * here <= (a + 1) * weights),
        lambda so_far: [so_far, (after - here) * always, -c * times_root[1]],
    )
    return p.have("divide", term_b <= factor_b / here, [1 / (c * here * weights) * compared(k)])


TERM_A = Claim(
    "term-a",
    Statement(GIVEN, for_all(k, term_a <= (2 - r) / (2 * sqrt(K)))),
    summary="The bound on Term A in Theorem 1's proof fails for 0 < r < 1.",
    expect="refuted",
    counterexamples=[Counterexample({r: HALF}, at={k: 0})],
    repair="term-a-repaired",
    section=FINDINGS,
)
A_BOUND = Statement(GIVEN, for_all(k, term_a <= factor_a / sqrt(K)))
TERM_A_REPAIRED = Claim(
    "term-a-repaired",
    A_BOUND,
    summary="It holds with max(1, (2 − r)/2) on top.",
    proof=_prove_term_a,
    test=experiments.power_sums(A_BOUND),
    section=FINDINGS,
)
B_BOUND = Statement(GIVEN, for_all(k, term_b <= factor_b / sqrt(K)))
TERM_B = Claim(
    "term-b",
    B_BOUND,
    summary="The printed bound on Term B holds for every r < 1.",
    proof=_prove_term_b,
    test=experiments.power_sums(B_BOUND),
    section=SUPPORT,
    notes=("Comparison with integrals settles −1 ≤ r ≤ 0 alone. The other ranges need more.",),
)
