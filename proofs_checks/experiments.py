"""Numerical tests of the paper's statements, on the kit's general generators.

Each takes its bound from the statement and its data from the real solver, so it checks that the
proofs are about the algorithm that the kit runs. None knows of any counterexample: given a printed
statement and a larger budget, it has to find one for itself.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import sevi_edu as sevi
from proofs_checks import symbols as s
from proofs_checks.assumptions import q_formula
from sevi_edu.lemmas import ExpectedInequality, Inequality, Statement, Term, evaluate, sides
from sevi_edu.lemmas import generators as random
from sevi_edu.lemmas.generators import Case, Draw
from sevi_edu.methods import SmoothedExtragradient, Step
from sevi_edu.schedules import InverseSqrt, Recursive, Schedule, Tabulated

Array = Any
Values = dict[Any, Any]


def comparisons(formula: Term) -> Iterator[tuple[Term, Term]]:
    """Each (smaller side, larger side) that the formula asserts. An equation gives two."""
    if formula.op in ("forall", "implies"):
        yield from comparisons(formula.args[-1])
    elif formula.op == "and":
        for part in formula.args:
            yield from comparisons(part)
    else:
        left, right = sides(formula)
        yield from [(left, right), (right, left)] if formula.op == "eq" else [(left, right)]


def both_sides(statement: Statement, values: Values) -> tuple[Array, Array]:
    """All the left sides and all the right sides, along a last axis."""
    terms = (side for pair in comparisons(statement.conclusion) for side in pair)
    table = np.stack(np.broadcast_arrays(*(evaluate(term, values) for term in terms)), axis=-1)
    return table[..., ::2], table[..., 1::2]


def bound(statement: Statement, values: Values) -> float:
    return float(evaluate(sides(statement.conclusion)[1], values))


def constants(case: Case) -> Values:
    numbers = {s.n: case.n, s.M: case.M, s.C: case.C, s.nu: case.nu, s.alpha: case.alpha}
    maps = {s.F: case.F, s.F_smooth: lambda t, x: case.F.smoothed(x, case.epsilon)}
    return {**numbers, **maps, s.x_star: case.solution, s.t: 0, s.epsilon: lambda t: case.epsilon}


def scheduled(steps: Schedule, count: int) -> Values:
    gammas, epsilons = steps.take(count)
    return {s.gamma: lambda t: gammas[t], s.epsilon: lambda t: epsilons[t]}


def observed(step: Step) -> Values:
    """The paper's sequences at t = 0, from one step of the solver."""
    fields = {
        s.y: step.y,
        s.z: step.z,
        s.z_prime: step.z_prime,
        s.w: step.w,
        s.w_prime: step.w_prime,
    }
    fields |= {s.gamma: step.gamma, s.epsilon: step.epsilon}  # type: ignore[dict-item]
    values: Values = {
        name: partial(lambda value, t: value, value) for name, value in fields.items()
    }
    return values | {s.x: lambda t: step.x_next if t else step.x, s.t: 0}


def _longest_step(statement: Statement, case: Case) -> float:
    """The longest step that the hypotheses allow, or else one that crosses X."""
    if "the step condition" not in statement.given:
        return 3 * case.X.radius / case.C
    return float(evaluate(sides(statement.given["the step condition"])[1], constants(case)))


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**63))


def smoothing(statement: Statement, budget: int = 60) -> Inequality:
    def claim(case: Case, v: Array, v2: Array) -> tuple[Array, Array]:
        return both_sides(statement, constants(case) | {s.v: v, s.v2: v2})

    inside: dict[str, Any] = {name: lambda case: case.X for name in ("v", "v2")}
    return Inequality(claim, batched=True, budget=budget, case=random.monotone_case, **inside)


def projection(statement: Statement, budget: int = 60) -> Inequality:
    def claim(X: sevi.FeasibleSet, d: Array, v: Array, v2: Array) -> tuple[Array, Array]:
        left, right = both_sides(statement, {s.project: X.project, s.d: d, s.v: v, s.v2: v2})
        return left, right + 1e-12 * X.max_norm * (1 + X.max_norm)

    def around(X: sevi.FeasibleSet) -> sevi.Ball:
        return sevi.Ball(X.center, 3 * X.radius)

    in_X = any(part.op == "implies" for part in statement.conclusion.walk())
    v = (lambda X: X) if in_X else around
    return Inequality(
        claim, batched=True, budget=budget, X=random.convex_set, d=around, v=v, v2=around
    )


def one_step(statement: Statement, budget: int = 60) -> Inequality:
    """A bound that must hold along every path, so for any shifts and any values of the noise."""

    def claim(
        case: Case,
        gamma: Array,
        x: Array,
        v: Array,
        z: Array,
        z_prime: Array,
        w: Array,
        w_prime: Array,
    ) -> tuple[Array, Array]:
        method = SmoothedExtragradient(Tabulated(1, case.epsilon))
        step = method.replay(
            case.problem, x, gamma=gamma, z=z, z_prime=z_prime, w=w, w_prime=w_prime
        )
        left, right = both_sides(
            statement, constants(case) | observed(step) | {s.v: v, s.gamma: lambda t: gamma}
        )
        return left, right + 1e-12 * case.M**2

    domains: dict[str, Any] = {
        "case": random.monotone_case,
        "gamma": lambda case: tuple(share * _longest_step(statement, case) for share in (0.01, 1)),
        "loudness": (0.1, 10),
        **dict.fromkeys(("x", "v"), lambda case: case.X),
        **dict.fromkeys(("z", "z_prime"), lambda case: case.cube),
        **dict.fromkeys(
            ("w", "w_prime"), lambda case, loudness: sevi.Ball(np.zeros(case.n), loudness * case.C)
        ),
    }
    return Inequality(claim, batched=True, budget=budget, **domains)


def _problem_with_known_gap(draw: Draw) -> sevi.Problem:
    n, kind = random.dimension(draw), draw.choice(("affine", "game", "nonsmooth"))
    if kind == "affine":
        return sevi.problems.affine(
            random.monotone_map(draw, n).A, draw.array(n), random.convex_set(draw, n)
        )
    if kind == "game":
        return sevi.problems.matrix_game(draw.array((n + 1) // 2, n // 2 + 1))
    return sevi.problems.nonsmooth(n)


def gap_function(statement: Statement, budget: int = 20) -> Inequality:
    """On problems whose gap is known to 1e-8."""

    def claim(problem: sevi.Problem, d: Array, v2: Array) -> tuple[Array, Array]:
        values = {s.M: problem.M, s.C: problem.C_for(0), s.G: lambda x: sevi.gap(problem, x).upper}
        left, right = both_sides(statement, {**values, s.d: d, s.v2: v2})
        return left, right + 1e-8

    inside: dict[str, Any] = {name: lambda problem: problem.X for name in ("d", "v2")}
    return Inequality(claim, budget=budget, problem=_problem_with_known_gap, **inside)


def expected_gap(statement: Statement, budget: int = 2) -> ExpectedInequality:
    """It measures the lower end of the gap's bracket, so a violation is one of the true gap."""
    given = statement.given
    feasible = sides(statement.conclusion)[0].args[0].args[0] == s.feasible_average

    def any_steps(draw: Draw, case: Case) -> Schedule:
        gamma = draw.scale(0.01, 1) * _longest_step(statement, case)
        if "the schedule of γ" in given:
            return InverseSqrt(gamma, case.epsilon)
        shrink = np.arange(1.0, 20) ** -draw.real(0, 1)
        return Tabulated(gamma * shrink, case.epsilon * shrink ** draw.real(0, 1))

    def any_length(draw: Draw, case: Case, steps: Schedule) -> int:
        # The bounds are tightest around the time that the iterate needs to cross X.
        return min(math.ceil(draw.scale(0.1, 30) * case.X.radius / case.C / steps.gamma0), 200)

    def gaps(
        rng: np.random.Generator, size: int, case: Case, steps: Schedule, k: int, r: float
    ) -> Array:
        start = case.X.support_point(case.F(case.X.center))
        run = sevi.solve(
            case.problem,
            SmoothedExtragradient(steps, r),
            start,
            k,
            replications=size,
            seed=_seed(rng),
        )
        return sevi.gap(case.problem, run.average if feasible else run.paper_average).lower

    def claim(gap: Array, case: Case, steps: Schedule, k: int, r: float) -> tuple[Array, float]:
        return gap, bound(statement, constants(case) | scheduled(steps, k) | {s.r: r, s.k: k - 1})

    return ExpectedInequality(
        claim,
        random={"gap": gaps},
        lhs_at_least=lambda case: -case.C * math.sqrt(case.n) * case.epsilon / 2,
        samples=(12, 200),
        batched=True,
        budget=budget,
        case=random.monotone_case,
        steps=any_steps,
        k=any_length,
        r=(1 if "r ≥ 1" in given else -4, 0.95 if "r < 1" in given else 3),
    )


def logarithm(share: float = 0.5, budget: int = 8) -> ExpectedInequality:
    X = sevi.Box(0, 1)
    problem = sevi.Problem(X, oracle=lambda x, rng: rng.choice([-1.0, 3.0], x.shape), batched=True)

    def gaps(rng: np.random.Generator, size: int, gamma0: float, k: int) -> Array:
        method = SmoothedExtragradient(InverseSqrt(gamma0, 1), r=1)
        return sevi.solve(problem, method, [0], k, replications=size, seed=_seed(rng)).x[:, 0]

    def claim(gap: Array, gamma0: float, k: int) -> tuple[Array, float]:
        gammas, _ = InverseSqrt(gamma0, 1).take(k)
        return 1 - gap, 1 - share * (gammas**2).sum() / gammas.sum()

    return ExpectedInequality(
        claim, random={"gap": gaps}, lhs_at_least=0, samples=(200, 2000), batched=True,
        budget=budget, gamma0=(0.05, 0.4), k=[10, 30, 100, 300, 1000],
    )  # fmt: skip


def power_sums(statement: Statement, budget: int = 12) -> Inequality:
    def claim(below_one: Array, k: int) -> tuple[Array, Array]:
        return both_sides(statement, {s.r: 1 - below_one, s.k: k})

    return Inequality(
        claim, batched=True, budget=budget, below_one=(1e-3, 40), k=[0, 1, 2, 5, 30, 200]
    )


def recursion(statement: Statement, budget: int = 20) -> Inequality:
    """For any positive constants, whether or not a problem has them."""

    def claim(steps: Recursive, count: int) -> tuple[Array, Array]:
        values = {s.alpha: steps.alpha, s.M: steps.M, s.C: steps.C, s.nu: steps.nu, s.n: steps.n}
        indices = {s.t: np.arange(1, count + 1), s.k: count - 1}
        return both_sides(
            statement,
            {**values, s.beta: steps.beta, s.q: steps.q, **indices} | scheduled(steps, count + 2),
        )

    return Inequality(
        claim, budget=budget, steps=partial(random.schedule, kind="recursive"), count=[1, 10, 300]
    )


def contraction(statement: Statement, budget: int = 40) -> ExpectedInequality:
    """One step's expected error, given whatever the statement conditions on."""
    limited = {"β is large", "the step condition"} & statement.given.keys()
    after_first_call = sides(statement.conclusion)[0].args[1] == s.history(s.t, 2)

    def any_steps(draw: Draw, case: Case) -> Tabulated:
        beta = (math.sqrt(5 * case.n) if limited else 0.01) * case.C * draw.scale(1.001, 100)
        epsilon = case.epsilon * draw.scale(1e-3, 1)
        return Tabulated(epsilon / beta, epsilon)

    def any_start(draw: Draw, case: Case) -> Array:
        return case.X.project(
            case.solution + draw.scale(1e-3, 2) * case.X.radius * draw.array(case.n)
        )

    def errors(
        rng: np.random.Generator, size: int, case: Case, steps: Tabulated, x: Array, first_call: int
    ) -> Array:
        def call(source: np.random.Generator, count: int) -> tuple[Array, Array]:
            return steps.epsilon0 * (source.random((count, case.n)) - 0.5), case.noise.sample(
                source, count
            )

        z_prime, w_prime = (
            call(np.random.default_rng(first_call), 1) if after_first_call else call(rng, size)
        )
        z, w = call(rng, size)
        step = SmoothedExtragradient(steps).replay(
            case.problem, x, z_prime=z_prime, w_prime=w_prime, z=z, w=w
        )
        return ((step.x_next - case.solution) ** 2).sum(axis=-1)

    def claim(error: Array, case: Case, steps: Tabulated, x: Array) -> tuple[Array, float]:
        values = (
            constants(case)
            | scheduled(steps, 1)
            | {s.x: lambda t: x, s.beta: steps.epsilon0 / steps.gamma0}
        )
        return error, bound(statement, values | {s.q: evaluate(q_formula, values)})

    return ExpectedInequality(
        claim, random={"error": errors}, lhs_at_least=0, samples=(500, 16_000), batched=True,
        budget=budget, case=random.sharp_case, steps=any_steps, x=any_start, first_call=range(100),
    )  # fmt: skip


def _quiet_sharp_case(draw: Draw) -> Case:
    """Theorem 2's bounds say nothing for q/α² steps, which is too long to wait in loud noise."""
    case = random.sharp_case(draw)
    assert case.alpha is not None
    return replace(case, noise=replace(case.noise, nu=case.alpha * draw.scale(0.1, 2)))


def _after(case: Case, horizon: float) -> tuple[Recursive, int, Values]:
    """The recursive schedule, the step horizon·q/α², and the symbols' values there."""
    steps = Recursive.for_problem(case.problem)
    t = math.ceil(horizon * steps.q / steps.alpha**2)
    return steps, t, constants(case) | scheduled(steps, t + 1) | {s.q: steps.q, s.t: t}


def _long_run(
    measure: Callable[[sevi.History, Case, float], Array],
    limit: Callable[[Values, Case], float],
    horizon: tuple[float, float],
    stretch: float,
    budget: int,
) -> ExpectedInequality:
    def runs(rng: np.random.Generator, size: int, case: Case, horizon: float) -> Array:
        steps, t, _ = _after(case, horizon)
        method, start = SmoothedExtragradient(steps), case.X.support_point(case.F.b)
        run = sevi.solve(
            case.problem, method, start, round(stretch * t), replications=size, seed=_seed(rng)
        )
        return measure(run.history, case, t)

    def claim(measured: Array, case: Case, horizon: float) -> tuple[Array, float]:
        return measured, limit(_after(case, horizon)[2], case)

    return ExpectedInequality(
        claim, random={"measured": runs}, lhs_at_least=0, samples=(24, 200), batched=True,
        budget=budget, case=_quiet_sharp_case, horizon=horizon,
    )  # fmt: skip


def _errors(history: sevi.History, case: Case) -> Array:
    return ((history.x - case.solution) ** 2).sum(axis=-1)


def mean_square(statement: Statement, budget: int = 1) -> ExpectedInequality:
    def last(history: sevi.History, case: Case, t: float) -> Array:
        return _errors(history, case)[-1]

    return _long_run(last, lambda values, case: bound(statement, values), (0.1, 3), 1, budget)


def straying(
    tail: Term, budget: int = 1, horizon: tuple[float, float] = (8, 10)
) -> ExpectedInequality:
    """P(an error after step t reaches δ) ≤ tail/δ, by Ville's inequality, for δ near the first."""

    def level(case: Case) -> float:
        return 0.9 * float(((case.X.support_point(case.F.b) - case.solution) ** 2).sum())

    def strayed(history: sevi.History, case: Case, t: float) -> Array:
        return (_errors(history, case)[history.iterations >= t] >= level(case)).any(axis=0)

    return _long_run(
        strayed, lambda values, case: evaluate(tail, values) / level(case), horizon, 1.3, budget
    )
