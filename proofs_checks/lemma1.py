"""Lemma 1: the smoothed map is Lipschitz."""

from fractions import Fraction

from proofs_checks import experiments
from proofs_checks.assumptions import BOTH_IN_X, BOUNDED_MAP, ENLARGED, MONOTONE, SMOOTHING, SPACE
from proofs_checks.line import Line, steep_sign
from proofs_checks.sections import CITED, RESULTS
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
    function,
    maximum,
    norm,
    product_over,
    sum_over,
)

GIVEN = SPACE | BOUNDED_MAP | ENLARGED | SMOOTHING
# The L¹ distance between the uniform densities on the cubes of side εₜ about v and v′.
density_distance = function("L¹", "natural", "vector", "vector", returns="real", fixed=True)
change = norm(F_smooth(t, v) - F_smooth(t, v2))
offset = abs(coordinate(i, v - v2))


def lipschitz(factor: int) -> Term:
    return (root_n if factor == 1 else factor * root_n) * C / epsilon(t)


def statement(factor: int) -> Statement:
    bound = change <= lipschitz(factor) * norm(v - v2)
    return Statement(GIVEN | MONOTONE, for_all([t, v, v2], bound, where=BOTH_IN_X))


def overlap(count: Term) -> Term:
    return product_over(i, count, maximum(0, 1 - offset / epsilon(t)))


DENSITY_BOUND = Claim(
    "density-bound",
    Statement(
        GIVEN, for_all([t, v, v2], change <= C * density_distance(t, v, v2), where=BOTH_IN_X)
    ),
    summary="Two averages of a bounded map differ by at most its bound times the L¹ distance of"
    " the densities.",
    expect="cited",
    source="The triangle inequality for integrals: ‖∫F·(p − p′)‖ ≤ sup‖F‖·∫|p − p′|.",
    section=CITED,
)
CUBE_OVERLAP = Claim(
    "cube-overlap",
    Statement(
        SPACE | {"ε > 0": ENLARGED["ε > 0"]},
        for_all([t, v, v2], equal(density_distance(t, v, v2), 2 * (1 - overlap(n)))),
    ),
    summary="Uniform densities on two cubes differ wherever the cubes do not overlap.",
    expect="cited",
    source="Fubini's theorem: the volume of a box is the product of its sides.",
    section=CITED,
)


def _prove(p: Proof) -> Fact:
    def taxicab(count: Term) -> Term:
        return sum_over(i, count, offset)

    def squares(count: Term) -> Term:
        return sum_over(i, count, coordinate(i, v - v2) ** 2)

    lost = p.induction(
        "each coordinate loses at most |offset|/ε of the overlap",
        for_all(
            k, all_of(overlap(k) >= 0, overlap(k) <= 1, 1 - overlap(k) <= taxicab(k) / epsilon(t))
        ),
        lambda so_far: [so_far],
    )
    # The quadratic in b has no two roots, which is the Cauchy–Schwarz inequality for sums.
    quadratic = p.induction(
        "a sum of squares",
        for_all(k, squares(k) - 2 * b * taxicab(k) + k * b**2 >= 0),
        lambda so_far: [so_far, facts.square(abs(coordinate(k, v - v2)) - b)],
    )
    at_mean = p.have("for every b", for_all(b, quadratic(n).formula), [quadratic(n)])(
        taxicab(n) / n
    )
    distance = norm(v - v2)
    cauchy = p.have(
        "the 1-norm is at most √n times the 2-norm",
        taxicab(n) <= root_n * distance,
        [at_mean, p["the norm is Euclidean"](v - v2)],
        opaque=[distance],
    )
    densities = p.have(
        "the densities are close",
        density_distance(t, v, v2) <= 2 * root_n * distance / epsilon(t),
        [-1 * p.use(CUBE_OVERLAP)(t, v, v2), 2 * lost(n)[2], 2 / epsilon(t) * cauchy],
    )
    with p.suppose(BOTH_IN_X):
        by = [1 * p.use(DENSITY_BOUND)(t, v, v2), C * densities]
        return p.have("so are the averages", change <= lipschitz(2) * distance, by)


STEP_FUNCTION = Line(
    low=-2, high=2, F=steep_sign, x0=Fraction(2, 5), widest=1,
    gamma=lambda t: Fraction(4, 9), epsilon=lambda t: Fraction(1),
    noise={Fraction(4, 5): Fraction(7, 15), Fraction(-7, 10): Fraction(8, 15)},
    constants={C: 1, nu: 1, x_star: 0},
)  # fmt: skip

LEMMA1 = Claim(
    "lemma1",
    statement(1),
    summary="The smoothed map can be twice as steep as the printed √n·C/ε.",
    expect="refuted",
    counterexamples=[STEP_FUNCTION.counterexample({t: 0, v: Fraction(1, 4), v2: 0})],
    repair="lemma1-repaired",
    section=RESULTS,
    notes=(
        "A map can swing from −C to C, a change of 2C, within one cube. The printed constant is"
        " right for a cube of side 2ε, and the algorithm's cube has side ε.",
    ),
)
LEMMA1_REPAIRED = Claim(
    "lemma1-repaired",
    statement(2),
    summary="Its Lipschitz constant is 2√n·C/ε.",
    proof=_prove,
    test=experiments.smoothing(statement(2)),
    section=RESULTS,
)
