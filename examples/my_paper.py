"""Two classical proofs, as a file of claims. Audit it with `sevi verify examples/my_paper.py`."""

from fractions import Fraction

from sevi_edu.lemmas import (
    Claim,
    Counterexample,
    E,
    Fact,
    Finite,
    Proof,
    Statement,
    Term,
    all_of,
    dot,
    equal,
    facts,
    for_all,
    function,
    known,
    naturals,
    norm,
    parse,
    reals,
    vectors,
)

(t,) = naturals("t")
gamma, L, G, sigma = reals("γ L G σ")
u, v, x_star = vectors("u v x*")
X = function("X", "vector", returns="formula")
project = function("Π", "vector", returns="vector")

PROJECTION = {
    "γ > 0": gamma > 0,
    "x* is in X": X(x_star),
    "Π maps into X": for_all(u, X(project(u))),
    "the angle is obtuse": for_all([u, v], dot(project(u) - u, v - project(u)) >= 0, where=X(v)),
}


def angle(p: Proof, name: str, step: Fact, other: Term) -> Fact:
    """The projection's angle condition, for a step `new = Π(target)` and another point of X."""
    new, (target,) = step.formula.args[0], step.formula.args[1].args
    general = p["the angle is obtuse"](target, other)
    return p.rewrite(name, dot(new - target, other - new) >= 0, general, step)


# Projected stochastic gradient descent. The history at time t holds the noise of earlier steps.

f = function("f", "vector", returns="real")
g = function("g", "vector", returns="vector")
x, w = (function(name, "natural", returns="vector", random=True) for name in "xw")

SGD = PROJECTION | {
    "g is a subgradient": for_all([u, v], f(v) >= f(u) + dot(g(u), v - u)),
    "g is bounded": for_all(u, norm(g(u)) <= G),
    "the step": for_all(t, equal(x(t + 1), project(x(t) - gamma * (g(x(t)) + w(t))))),
    "x is known": for_all(t, known(x(t), t)),
    "w is unbiased": for_all(t, equal(E(w(t), t), 0)),
    "the variance of w": for_all(t, E(norm(w(t)) ** 2, t) <= sigma**2),
}
error, next_error = norm(x(t) - x_star) ** 2, norm(x(t + 1) - x_star) ** 2
descent = error - 2 * gamma * (f(x(t)) - f(x_star)) + gamma**2 * G**2
sgd_bound = E(next_error, t) <= descent + gamma**2 * sigma**2


def prove_sgd(p: Proof) -> Fact:
    aim = x(t) - gamma * g(x(t)) - x_star
    pathwise = p.have(
        "project, then use convexity",
        next_error <= descent - 2 * gamma * dot(aim, w(t)) + gamma**2 * norm(w(t)) ** 2,
        [
            2 * angle(p, "the angle at the next x", p["the step"](t), x_star),
            facts.square(x(t + 1) - x(t) + gamma * (g(x(t)) + w(t))),
            2 * gamma * p["g is a subgradient"](x(t), x_star),
            gamma**2
            * p.have(
                "square the bound on g", norm(g(x(t))) ** 2 <= G**2, [p["g is bounded"](x(t))]
            ),
        ],
    )
    noise = p.mean_zero("the noise averages out", aim, p["w is unbiased"](t), given=t)
    by = [-2 * gamma * noise, gamma**2 * p["the variance of w"](t)]
    return p.expectation("take expectations", sgd_bound, pathwise, given=t, by=by)


SGD_STEP = Claim(
    "sgd-step",
    Statement(SGD, for_all(t, sgd_bound)),
    summary="The one-step bound of projected stochastic gradient descent.",
    proof=prove_sgd,
)

# Popov's method makes one new call to F a step. Both of its half steps reuse it.

F = function("F", "vector", returns="vector")
a, b = (function(name, "natural", returns="vector") for name in "ab")

POPOV = PROJECTION | {
    "L > 0": L > 0,
    "the step is short": 3 * gamma * L <= 1,
    "F is Lipschitz": for_all([u, v], norm(F(u) - F(v)) <= L * norm(u - v)),
    "x* is a weak solution": for_all(v, dot(F(v), v - x_star) >= 0, where=X(v)),
    "the look ahead": for_all(t, equal(b(t + 1), project(a(t) - gamma * F(b(t))))),
    "the step": for_all(t, equal(a(t + 1), project(a(t) - gamma * F(b(t + 1))))),
}


def energy(step: Term | int) -> Term:
    return norm(a(step) - x_star) ** 2 + Fraction(2, 3) * norm(a(step) - b(step)) ** 2


def prove_popov(p: Proof) -> list[Fact]:
    look, step = p["the look ahead"](t), p["the step"](t)
    for name, half in (("b stays in X", look), ("a stays in X", step)):
        new, projection = half.formula.args
        p.keep(p.rewrite(name, X(new), p["Π maps into X"](*projection.args), half))
    change, stride = F(b(t + 1)) - F(b(t)), b(t + 1) - b(t)
    slow = p.have(
        "F changes slowly",
        9 * gamma**2 * norm(change) ** 2 <= norm(stride) ** 2,
        [p["F is Lipschitz"](b(t + 1), b(t)), p["the step is short"]],
        opaque=[norm(change), norm(stride)],
    )
    third = Fraction(1, 3)
    falls = p.have(
        "the energy falls",
        energy(t + 1) <= energy(t),
        [
            2 * angle(p, "the angle at the next a", step, x_star),
            2 * angle(p, "the angle at the next b", look, a(t + 1)),
            2 * gamma * p["x* is a weak solution"](b(t + 1)),
            third * facts.square(a(t + 1) - b(t + 1) + 3 * gamma * change),
            third * slow,
            third * facts.square(b(t + 1) - 2 * a(t) + b(t)),
            third * facts.square(b(t + 1) - a(t)),
        ],
    )
    ever = for_all(t, energy(t) <= energy(0))
    return [
        falls,
        p.induction("so it never passes its start", ever, lambda so_far: [so_far, falls])(t),
    ]


POPOV_ENERGY = Claim(
    "popov-energy",
    Statement(POPOV, for_all(t, all_of(energy(t + 1) <= energy(t), energy(t) <= energy(0)))),
    summary="With γ ≤ 1/(3L), Popov's method never increases its energy.",
    proof=prove_popov,
)

# A false claim, with its counterexample and its repair.

coin = {-1: Fraction(1, 2), 1: Fraction(1, 2)}
SGD_WITHOUT_NOISE = Claim(
    "sgd-without-noise",
    Statement(
        {name: h for name, h in SGD.items() if name != "x is known"},
        E(norm(x(1) - x_star) ** 2) <= E(norm(x(0) - x_star) ** 2) + gamma**2 * G**2,
    ),
    summary="The term in σ² cannot be dropped.",
    expect="refuted",
    counterexamples=[
        Counterexample(
            {
                X: lambda u: True, project: lambda u: u, f: lambda u: 0, g: lambda u: 0,
                w: lambda t: Finite(coin, time=t + 1), gamma: 1, G: 0, sigma: 1, x_star: 0,
            },
            starts={x: 0},
        )
    ],
    repair="sgd-step",
)  # fmt: skip

# Without a proof or a counterexample, the kit searches for one.

COCOERCIVE_STEP = Claim(
    "cocoercive-step",
    parse(
        "norm(x - γ*g) <= norm(x)",
        ["dot(g, x) >= norm(g)^2/L", "0 < γ <= 2/L", "L > 0"],
        vectors="x,g",
    ),
    summary="A gradient step of at most 2/L does not move away from the minimiser.",
)
