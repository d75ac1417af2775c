"""Theorem 2: under weak sharpness the iterates converge, almost surely and at the rate 1/t."""

from collections.abc import Callable
from functools import partial

from proofs_checks import experiments, lemma5
from proofs_checks.assumptions import (
    ENLARGED,
    PROPORTIONAL,
    RECURSION,
    SHORT_STEPS,
    SMOOTHING,
    STEPS,
    STRICTLY_MONOTONE,
)
from proofs_checks.basics import ADAPTED, DIAMETER, FEASIBLE
from proofs_checks.lemma6 import (
    LEMMA6,
    bias,
    clock,
    decay,
    diverges,
    eventually,
    summable,
    tends_to_zero,
    value,
)
from proofs_checks.q_identity import Q_IDENTITY, printed_q1
from proofs_checks.sections import FINDINGS, RESULTS
from proofs_checks.step_sizes import (
    GAMMA_BOUND,
    GAMMA_START,
    GAMMA_SUMS,
    RECURSIVE_STEPS,
    rate,
)
from proofs_checks.symbols import *
from sevi_edu import formulas
from sevi_edu.lemmas import (
    Claim,
    E,
    Fact,
    Proof,
    Statement,
    Term,
    all_of,
    ceil,
    equal,
    exp,
    facts,
    for_all,
    log,
    substitute,
    sum_over,
)

# That γ and ε are positive is for the recursion to deliver, so it is not assumed.
GIVEN = {name: h for name, h in lemma5.GIVEN.items() if name not in ("γ > 0", "ε > 0")} | RECURSION
ASSUMED = GIVEN | STRICTLY_MONOTONE | SMOOTHING
contraction = lemma5.WITH_Q.conclusion
mean_error = E(error(t))
scaled_step = 2 * M * q / alpha * gamma(t)

ALMOST_SURELY = Statement(ASSUMED, tends_to_zero(error(t)))
BY_STEP = Statement(GIVEN, for_all(t, mean_error <= scaled_step))
MEAN_SQUARE = Statement(
    ASSUMED,
    for_all(
        t, mean_error <= formulas.mean_square_constant(alpha=alpha, M=M, q=q) / t, where=t >= 1
    ),
)


def _schedule(p: Proof) -> Fact:
    steps = p.use(RECURSIVE_STEPS)
    p.keep(
        p.have("γ is positive", STEPS["γ > 0"], [steps(t)[1]]),
        p.have("so is ε", ENLARGED["ε > 0"], [steps(t)[0], steps(t)[1], p["β is large"]]),
        p.have("ε = βγ", PROPORTIONAL["ε = βγ"], [steps(t)[0]]),
        p.have("q is positive", q > 0, [p.use(GAMMA_START)[0]]),
    )
    return steps


def _sound_contraction(p: Proof) -> Fact:
    return p.use(lemma5.LEMMA5_HISTORY_REPAIRED)


def _printed_contraction(p: Proof) -> Fact:
    p.keep(p.use(ADAPTED))
    proportional = p.have("recall that ε = βγ", PROPORTIONAL["ε = βγ"])(t)
    name = "the step condition"
    short = p.have(name, SHORT_STEPS[name], [p["β is large"], proportional])
    printed, past = p.use(lemma5.LEMMA5, by=[short])(t), history(t)
    by = [printed, printed_q1 * gamma(t) * proportional]
    by += [-(gamma(t) ** 2) * p.use(Q_IDENTITY), -(gamma(t) ** 2) * p["the constant q"]]
    late = p.have("gather the constants into q", lemma5.WITH_Q_LATE.conclusion.args[0], by)
    early = p.expectation("condition on less", contraction.args[0], late, given=past)
    return p.have("for every step", contraction, [early])


def _converges(contracts: Callable[[Proof], Fact], p: Proof) -> Fact:
    steps, sums = _schedule(p), p.use(GAMMA_SUMS)
    p.keep(p.use(ADAPTED))
    a, mu = rate * gamma(t), q * gamma(t) ** 2
    nonnegative = p.have("errors are nonnegative", error(t) >= 0, [facts.square(x(t) - x_star)])
    weaker = p.have(
        "give up half of the contraction",
        E(error(t + 1), history(t)) <= (1 - a) * error(t) + mu,
        [contracts(p)(t), a * nonnegative],
    )
    ranges = p.have("the ranges", all_of(a >= 0, a <= 1, mu >= 0), [steps(t)[4]])

    def scaled(name: str, factor: Term, term: Term) -> Fact:
        total = for_all(k, equal(sum_over(t, k, factor * term), factor * sum_over(t, k, term)))
        return p.induction(name, total, lambda so_far: [so_far])

    far = ceil(exp(b / (rate * gamma(0))))
    logs = [facts.log_monotone(far.args[0], far + 2), facts.log_of_exp(*far.args[0].args)]
    reached = p.have("the logarithm passes any level", b <= rate * gamma(0) * log(far + 2), logs)
    by = [reached, rate * sums(far)[1], -1 * scaled("Σa in terms of Σγ", rate, gamma(t))(far + 1)]
    infinite = p.witness("so Σa is infinite", diverges(a), far, by)
    by = [1 * scaled("Σμ in terms of Σγ²", q, gamma(t) ** 2)(k), q * sums(k)[0]]
    finite = p.witness("Σμ is finite", summable(mu), 2 * M * q * gamma(0) / alpha, by)
    with p.suppose(delta > 0):
        late = ceil(q / (rate**2 * delta)) + 1
        vanishes = p.witness(
            "μ/a tends to 0", eventually(mu <= delta * a), late, [p.use(GAMMA_BOUND)(t)]
        )
    where = {
        value: error,
        clock: history,
        decay: lambda step: substitute(a, {t: step}),
        bias: lambda step: substitute(mu, {t: step}),
    }
    return p.use(LEMMA6, where, [nonnegative, weaker, ranges, infinite, finite, vanishes])


def _induct(p: Proof, contracts: Fact, short: Fact) -> Fact:
    """The mean-square induction. `short` is what is known of the size of γₜ."""
    p.keep(p.use(FEASIBLE))
    by = [1 * facts.bounded_square(x(0) - x_star, 2 * M), p.use(DIAMETER)(x(0), x_star)]
    first = p.have("the first error", error(0) <= 4 * M**2, by)
    base = p.expectation(
        "its mean",
        E(error(0)) <= substitute(scaled_step, {t: 0}),
        first,
        by=[-2 * M * q / alpha * p["the first γ"]],
    )
    factor = 1 - alpha * gamma(t) / M
    sign = p.have("the factor is nonnegative", factor >= 0, [short])
    recursion = p.expectation(
        "drop the conditioning",
        E(error(t + 1)) <= factor * mean_error + q * gamma(t) ** 2,
        contracts(t),
    )
    return p.induction(
        "the error follows the step size",
        BY_STEP.conclusion,
        lambda so_far: [recursion, sign * so_far, -2 * M * q / alpha * p["the next γ"](t)],
        base=[base],
    )


def _prove_by_step(p: Proof) -> Fact:
    steps = _schedule(p)
    return _induct(p, _sound_contraction(p), steps(t)[4])


def _conclude(p: Proof, by_step: Fact) -> Fact:
    with p.suppose(t >= 1):
        by = [by_step(t), 2 * M * q / alpha * p.use(GAMMA_BOUND)(t)]
        return p.have("bound the step size", MEAN_SQUARE.conclusion.args[0].args[1], by)


def _prove_rate(p: Proof) -> Fact:
    _schedule(p)
    return _conclude(p, p.use(THEOREM2_SHARPER))


def _printed_rate(p: Proof) -> Fact:
    steps = _schedule(p)
    shown = p.have("the steps are below 2M/α", gamma(t) < 2 * M / alpha, [steps(t)[4]])
    return _conclude(p, _induct(p, _printed_contraction(p), shown))


THEOREM2A = Claim(
    "theorem2a",
    ALMOST_SURELY,
    summary="Under weak sharpness the iterates converge almost surely.",
    proof=partial(_converges, _sound_contraction),
    printed_proof=partial(_converges, _printed_contraction),
    test=experiments.straying(2 * scaled_step),
    section=RESULTS,
    notes=(
        "No finite run can show almost sure convergence. The test checks a consequence of the"
        " proof:"
        " how seldom a path can stray from x* after a given step.",
    ),
)
THEOREM2B = Claim(
    "theorem2b",
    MEAN_SQUARE,
    summary="Their mean squared error is at most (4qM²/α²)/t.",
    proof=_prove_rate,
    printed_proof=_printed_rate,
    test=experiments.mean_square(MEAN_SQUARE),
    section=RESULTS,
    notes=(
        "The induction multiplies by 1 − αγ/M, whose sign the paper does not establish. It is"
        " nonnegative: see gamma-start.",
        "The paper calls this rate optimal, and proves no lower bound to match it.",
    ),
)
THEOREM2_SHARPER = Claim(
    "theorem2-sharper",
    BY_STEP,
    summary="The mean-square induction: the error is at most (2Mq/α)·γₜ, from t = 0.",
    notes=("In place of strict monotonicity it needs only that the solution is unique.",),
    proof=_prove_by_step,
    test=experiments.mean_square(BY_STEP),
    section=FINDINGS,
)
