"""Numerical trials. Each takes the bound from the statement that it is given, and the data from
the real solver, so it checks that the proofs are about the algorithm that the kit runs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import sevi_edu as sevi
from proofs_checks import instances
from proofs_checks import symbols as s
from proofs_checks.assumptions import q_formula
from proofs_checks.instances import Array, Instance
from sevi_edu.lemmas import Comparison, Draw, Statement, Term, evaluate, sides
from sevi_edu.methods import SmoothedExtragradient
from sevi_edu.schedules import InverseSqrt, Recursive, Schedule, Tabulated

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


def compare(
    statement: Statement, values: Values, scale: Any = 0.0, instance: object = ""
) -> list[Comparison]:
    return [
        Comparison.of(
            evaluate(left, values), evaluate(right, values), scale=scale, instance=str(instance)
        )
        for left, right in comparisons(statement.conclusion)
    ]


def constants(instance: Instance, epsilon: float) -> Values:
    X = instance.X
    known = {s.n: X.n, s.M: X.max_norm, s.C: instance.C(epsilon), s.nu: instance.nu}
    return known | {s.alpha: instance.alpha, s.x_star: instance.solution, s.F: instance.F}


def scheduled(steps: Schedule, count: int) -> Values:
    gammas, epsilons = steps.take(count)
    return {s.gamma: lambda t: gammas[t], s.epsilon: lambda t: epsilons[t]}


def observed(solution: sevi.Solution) -> Values:
    """The paper's sequences, as a traced run produced them."""
    trace = solution.trace or ()
    return {
        s.x: lambda t: trace[t - 1].x_next if t else trace[0].x,
        s.y: lambda t: trace[t - 1].y,
        s.z: lambda t: trace[t].z,
        s.z_prime: lambda t: trace[t].z_prime,
        s.w: lambda t: trace[t].w,
        s.w_prime: lambda t: trace[t].w_prime,
    }


def smoothed_on_line(
    F: Callable[[Array], Array], epsilon: Callable[[int], float]
) -> Callable[[int, Array], Array]:
    """The smoothed map in one dimension, by the midpoint rule."""
    grid = (np.arange(1000) + 0.5) / 1000 - 0.5
    return lambda t, x: F(x + epsilon(t) * grid).mean(axis=-1, keepdims=True)


def _step_limit(statement: Statement, values: Values, epsilon: float, otherwise: float) -> float:
    """The longest step that the statement's hypotheses allow."""
    if "the step condition" not in statement.given:
        return otherwise
    limit = sides(statement.given["the step condition"])[1]
    return float(evaluate(limit, values | {s.t: 0, s.epsilon: lambda t: epsilon}))


def smoothing_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    instance = instances.monotone_instance(draw)
    X = instance.X
    epsilon = X.radius * draw.scale(0.01, 1)
    near = [X.project(instance.solution + epsilon * draw.array(X.n)) for _ in range(2)]
    values = constants(instance, epsilon) | {s.t: 0, s.epsilon: lambda t: epsilon}
    values |= {s.v: near[0], s.v2: draw.choice([near[1], instances.point_in(draw, X)])}
    values[s.F_smooth] = lambda t, x: instance.smoothed(x, epsilon)
    return compare(statement, values, values[s.C], instance)


def projection_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    X = instances.convex_set(draw, instances.dimension(draw))
    point = (
        instances.point_in
        if statement.conclusion.args[0].args[0].op == "implies"
        else instances.point_near
    )
    values = {s.project: X.project, s.v: point(draw, X)}
    values |= {s.d: instances.point_near(draw, X), s.v2: instances.point_near(draw, X)}
    return compare(statement, values, X.max_norm * (1 + X.max_norm), X)


def one_step_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    instance = instances.monotone_instance(draw)
    X = instance.X
    epsilon = X.radius * draw.scale(0.01, 1)
    values = constants(instance, epsilon)
    gamma = draw.scale(0.1, 1) * _step_limit(statement, values, epsilon, X.radius / values[s.C])
    steps = Tabulated(gamma, epsilon)
    start = X.project(instance.solution + draw.scale(0.1, 10) * epsilon * draw.array(X.n))
    run = sevi.solve(
        instance.problem(epsilon), SmoothedExtragradient(steps), start, 1,
        replications=100, seed=draw.seed(), trace=True,
    )  # fmt: skip
    values |= observed(run) | scheduled(steps, 1)
    values |= {s.t: 0, s.v: draw.choice([instance.solution, start, instances.point_in(draw, X)])}
    values[s.F_smooth] = lambda t, x: instance.smoothed(x, epsilon)
    return compare(statement, values, 1e-3 * X.max_norm**2, instance)


def gap_function_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    """On problems whose gap is known to 1e-8, so that both ends of the bracket serve."""
    n = instances.dimension(draw)
    kind = draw.choice(("affine", "game", "nonsmooth"))
    problem: sevi.Problem
    if kind == "affine":
        A, X = instances.monotone_matrix(draw, n), instances.convex_set(draw, n)
        problem = sevi.problems.affine(A * draw.scale(0.01, 1), draw.array(n), X)
    elif kind == "game":
        problem = sevi.problems.matrix_game(draw.array((n + 1) // 2, n // 2 + 1))
    else:
        problem = sevi.problems.nonsmooth(n)
    values: Values = {
        s.M: problem.M,
        s.C: problem.C_for(0),
        s.G: lambda x: sevi.gap(problem, x).upper,
    }
    values |= {s.d: instances.point_in(draw, problem.X), s.v2: instances.point_in(draw, problem.X)}
    return compare(statement, values, 10, f"{kind}, n = {problem.n}")


def expected_gap_trial(statement: Statement, draw: Draw) -> Comparison:
    instance, given = instances.monotone_instance(draw), statement.given
    X = instance.X
    r = draw.real(1 if "r ≥ 1" in given else -4, 0.95 if "r < 1" in given else 3)
    epsilon = X.radius * draw.scale(0.1, 1)
    values = constants(instance, epsilon)
    crossing = X.radius / values[s.C]
    gamma = draw.scale(0.03, 1) * _step_limit(statement, values, epsilon, 3 * crossing)
    # The bounds are tightest around the time that the iterate needs to cross X.
    iterations = min(math.ceil(draw.scale(0.3, 30) * crossing / gamma), 300)
    steps: Schedule = InverseSqrt(gamma, epsilon)
    if "the schedule of γ" not in given:
        shrink = np.arange(1.0, iterations + 1) ** -draw.real(0, 1)
        steps = Tabulated(gamma * shrink, epsilon * shrink ** draw.real(0, 1))
    start = X.support_point(instance.b + draw.array(X.n))
    method = SmoothedExtragradient(steps, r)
    run = sevi.solve(
        instance.problem(epsilon), method, start, iterations, replications=16, seed=draw.seed()
    )
    gap, bound = sides(statement.conclusion)
    average = run.average if gap.args[0].args[0] == s.feasible_average else run.paper_average
    bracket = sevi.gap(run.problem, average)
    values |= scheduled(steps, iterations) | {s.r: r, s.k: iterations - 1}
    return Comparison.of_mean(
        bracket.lower, evaluate(bound, values), high=bracket.upper, instance=str(instance)
    )


def logarithm_trial(draw: Draw, share: float = 0.5) -> Comparison:
    X, iterations = sevi.Box(0, 1), round(draw.scale(10, 1000))
    problem = sevi.Problem(X, oracle=lambda x, rng: rng.choice([-1.0, 3.0], x.shape), batched=True)
    steps = InverseSqrt(draw.real(0.01, 0.4), 1)
    run = sevi.solve(
        problem,
        SmoothedExtragradient(steps, r=1),
        [0],
        iterations,
        replications=200,
        seed=draw.seed(),
    )
    gammas, _ = steps.take(iterations)
    floor = share * (gammas**2).sum() / gammas.sum()
    return Comparison.of_mean(
        floor - run.x[:, 0], 0, instance=f"the lower bound less the gap, k = {iterations}"
    )


def power_sum_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    values = {s.r: 1 - draw.scale(1e-3, 40), s.k: round(draw.scale(1, 300)) - 1}
    return compare(statement, values, instance=f"r = {values[s.r]:.4g}, k = {values[s.k]}")


def _recursive_schedule(draw: Draw) -> tuple[Recursive, Values]:
    """Any positive constants, whether or not a problem has them."""
    sizes = {name: draw.scale(0.01, 100) for name in ("alpha", "M", "C", "nu")}
    n = instances.dimension(draw)
    limit = Recursive(**sizes, n=n).beta_limit
    steps = Recursive(**sizes, n=n, beta=limit * draw.scale(1.001, 10))
    names = {s.alpha: steps.alpha, s.M: steps.M, s.C: steps.C, s.nu: steps.nu, s.n: n}
    return steps, names | {s.beta: steps.beta, s.q: steps.q}


def constants_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    steps, values = _recursive_schedule(draw)
    return compare(statement, values, instance=steps)


def schedule_trial(statement: Statement, draw: Draw) -> list[Comparison]:
    steps, values = _recursive_schedule(draw)
    count = round(draw.scale(1, 1000))
    values |= scheduled(steps, count + 2) | {s.t: np.arange(1, count + 1), s.k: count - 1}
    return compare(statement, values, instance=steps)


def contraction_trial(statement: Statement, draw: Draw) -> Comparison:
    instance = instances.sharp_instance(draw)
    instance = replace(instance, nu=instance.nu * draw.scale(1, 100))
    X, widest = instance.X, instance.X.radius
    values = constants(instance, widest)
    least = (
        math.sqrt(5 * X.n) * values[s.C] if "β is large" in statement.given else values[s.C] / 100
    )
    beta = least * draw.scale(1.001, 100)
    epsilon = widest * draw.scale(1e-3, 1)
    steps = Tabulated(epsilon / beta, epsilon)
    start = X.project(instance.solution + draw.scale(1e-3, 2) * X.radius * draw.array(X.n))
    method = SmoothedExtragradient(steps)
    run = sevi.solve(instance.problem(widest), method, start, 1, replications=500, seed=draw.seed())
    values |= scheduled(steps, 1) | {s.t: 0, s.x: lambda t: start, s.beta: beta}
    bound = evaluate(sides(statement.conclusion)[1], values | {s.q: evaluate(q_formula, values)})
    errors = ((run.last - instance.solution) ** 2).sum(axis=-1)
    return Comparison.of_mean(errors, bound, instance=str(instance))


def _recursive_run(draw: Draw, horizon: float) -> tuple[Array, Values, Instance]:
    """Squared errors at the checkpoints of a run of `horizon` times q/α² steps.

    Before q/α² steps the bound of Theorem 2 exceeds 4M², which nothing in X could break.
    """
    instance = instances.sharp_instance(draw)
    X = instance.X
    widest = X.max_norm / math.sqrt(X.n)
    problem = instance.problem(widest)
    steps = Recursive.for_problem(problem)
    iterations = math.ceil(horizon * steps.q / steps.alpha**2)
    start = X.support_point(instance.b)
    run = sevi.solve(
        problem, SmoothedExtragradient(steps), start, iterations, replications=24, seed=draw.seed()
    )
    values = constants(instance, widest) | scheduled(steps, iterations + 1)
    values |= {s.q: steps.q, s.t: run.history.iterations}
    return ((run.history.x - instance.solution) ** 2).sum(axis=-1), values, instance


def mean_square_trial(statement: Statement, draw: Draw) -> Comparison:
    errors, values, instance = _recursive_run(draw, horizon=4)
    bound = evaluate(sides(statement.conclusion)[1], values)
    return Comparison.of_mean(errors, bound, instance=str(instance))


def path_trial(tail: Term, draw: Draw) -> Comparison:
    """P(some later error ≥ δ) ≤ tail/δ, by Ville's inequality, with δ near the first error."""
    errors, values, instance = _recursive_run(draw, horizon=16)
    level = 0.9 * errors[0].min()
    worst_later = np.maximum.accumulate(errors[::-1])[::-1]
    return Comparison.of_mean(
        worst_later >= level, evaluate(tail, values) / level, instance=str(instance)
    )
