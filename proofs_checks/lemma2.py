"""Lemma 2: two properties of the projection, from its definition as the nearest point."""

from proofs_checks import experiments
from proofs_checks.assumptions import PROJECTION
from proofs_checks.sections import RESULTS
from proofs_checks.symbols import *
from sevi_edu.lemmas import (
    Claim,
    Fact,
    Proof,
    Statement,
    all_of,
    dot,
    facts,
    for_all,
    named,
    norm,
)

angle = dot(project(d) - d, v - project(d))
OBTUSE = Statement(PROJECTION, for_all([d, v], angle >= 0, where=X(v)))
NONEXPANSIVE = Statement(
    PROJECTION, for_all([v, v2], norm(project(v) - project(v2)) <= norm(v - v2))
)


def _prove_obtuse(p: Proof) -> Fact:
    length = squared(v - project(d))
    # A move this short towards v would come nearer to d, if the angle were acute.
    short = named("λ", abs(angle) / (abs(angle) + length + 1))
    moved = project(d) + short * (v - project(d))
    scalars = [angle, norm(v - project(d))]
    small = p.have("λ is a fraction", all_of(short >= 0, short <= 1), opaque=scalars)
    with p.suppose(X(v)):
        convex = p["X is convex"](project(d), v, short)
        inside = p.have(
            "move towards v", X(moved), [convex, p["Π maps into X"](d), small[0], small[1]]
        )
        no_nearer = p.have(
            "the move gains nothing",
            2 * short * angle + short**2 * length >= 0,
            [1 * p["Π is the nearest point"](d, moved), inside],
        )
        return p.have("so the angle is not acute", angle >= 0, [no_nearer], opaque=scalars)


LEMMA2B = Claim(
    "lemma2b",
    OBTUSE,
    summary="From the projection of d, every point of X lies at an obtuse angle to d.",
    proof=_prove_obtuse,
    test=experiments.projection(OBTUSE),
    section=RESULTS,
)


def _prove_nonexpansive(p: Proof) -> Fact:
    obtuse, inside = p.use(LEMMA2B), p["Π maps into X"]
    p.keep(inside(v), inside(v2))
    after, before = project(v) - project(v2), v - v2
    squares = p.have(
        "add the two angle conditions",
        squared(after) <= squared(before),
        [2 * obtuse(v, project(v2)), 2 * obtuse(v2, project(v)), facts.square(before - after)],
    )
    return p.have(
        "take roots", norm(after) <= norm(before), [squares], opaque=[norm(after), norm(before)]
    )


LEMMA2A = Claim(
    "lemma2a",
    NONEXPANSIVE,
    summary="Projection never increases a distance.",
    proof=_prove_nonexpansive,
    test=experiments.projection(NONEXPANSIVE),
    section=RESULTS,
)
