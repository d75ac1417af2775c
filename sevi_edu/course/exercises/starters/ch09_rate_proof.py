# sevi-edu exercise: rate_proof, version 1
"""Chapter 9, The 1/t rate: prove it by induction.

Let e(t) be the mean squared error after t steps, γ(t) the step size, and c = α/(2M). You
may use c > 0 and q > 0 without naming them, and these hypotheses:

    p["the first step"]     2c·γ(0) ≤ 1
    p["the first error"]    c·e(0) ≤ q·γ(0)
    p["the step"](t)        γ(t + 1) = γ(t)·(1 − c·γ(t))
    p["the error"](t)       e(t + 1) ≤ (1 − 2c·γ(t))·e(t) + q·γ(t)²

Task. Prove the rate of Theorem 2: for every t,

    c²·(t + 1)·e(t) ≤ q.

Induction on this goal fails, because it says nothing of γ(t). Finding the statements that do
carry from t to t + 1 is the exercise.

How to write it. `p.induction` takes a goal, a function that lists the facts which lead from
case t to case t + 1, and the facts for t = 0. z3 does the algebra. For example:

    short = p.induction(
        "the steps stay short",
        for_all(t, 2 * c * gamma(t) <= 1),
        lambda so_far: [so_far, p["the step"](t)],
        base=[p["the first step"]],
    )

Now `short(t)` is that fact at t. `p.have(name, goal, by)` draws a conclusion from a list of
facts, with no induction.

Hint. Show that "the first error" holds at every t. Then bound γ(t) alone.

Marking. The kernel checks your steps against the statement above, whatever this file says.
The automatic search and other claims are not allowed.
"""

from sevi_edu.lemmas import Fact, Proof, for_all, function, naturals, reals

(t,) = naturals("t")
c, q = reals("c q")
e = function("e", "natural", returns="real")
gamma = function("gamma", "natural", returns="real")
GOAL = for_all(t, c**2 * (t + 1) * e(t) <= q)


def proof(p: Proof) -> Fact:
    """Return the last step: `p.have("the rate", GOAL, [...])`."""
    raise NotImplementedError
