"""Whatever the kernel accepts is true on random exact instances.

The evaluator here shares no code with the kernel. Its probability space is two coin tosses.
"""

import itertools
import math
import operator
import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest

from sevi_edu.lemmas import (
    E,
    Proof,
    ProofError,
    Statement,
    dot,
    equal,
    facts,
    known,
    maximum,
    naturals,
    norm,
    reals,
    sqrt,
    sum_over,
    vectors,
)
from sevi_edu.lemmas.kernel import probability
from sevi_edu.lemmas.kernel.algebra import slack
from sevi_edu.lemmas.kernel.logic import assume
from sevi_edu.lemmas.kernel.normal import normal
from sevi_edu.lemmas.kernel.terms import as_term

NUMBERS, VECTORS, (k, t) = reals("a b c"), vectors("u v"), naturals("k t")
FIRST, SECOND = reals("ξ η", random=True)
VALUES = [Fraction(v) for v in ("0", "0", "1", "-1", "4", "1/4", "-2", "9", "-1/3")]
CHANCES = Fraction(1, 3), Fraction(2, 3)
OPERATIONS = {
    **{
        name: getattr(operator, name)
        for name in ("add", "sub", "mul", "neg", "abs", "le", "lt", "eq")
    },
    "div": operator.truediv,
    "dot": np.dot,
    "max": max,
    "pow": lambda base, exponent: base ** int(exponent),
}


class Irrational(Exception):
    pass


def root(value):
    if value < 0:
        raise ZeroDivisionError
    result = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
    if result**2 != value:
        raise Irrational
    return result


def value_of(term, point, tosses=(0, 0)):
    if term.op == "number":
        return term.data
    if term.op == "symbol":
        return point[term](tosses) if term.random else point[term]
    if term.op == "sum":
        indices = map(Fraction, range(int(value_of(term.args[1], point))))
        return sum((value_of(term.args[0], point | {t: i}, tosses) for i in indices), Fraction(0))
    if term.op == "expect":
        seen = min(int(value_of(term.args[1], point)), 2) if term.args[1:] else 0
        return sum(
            math.prod(CHANCES[i] for i in rest)
            * value_of(term.args[0], point, tosses[:seen] + rest)
            for rest in itertools.product((0, 1), repeat=2 - seen)
        )
    if term.op == "pow" and term.args[0].op == "norm" and term.args[1] == as_term(2):
        return value_of(dot(*term.args[0].args * 2), point, tosses)
    args = [value_of(argument, point, tosses) for argument in term.args]
    if term.op in ("norm", "sqrt"):
        return root(args[0] if term.op == "sqrt" else np.dot(args[0], args[0]))
    return OPERATIONS[term.op](*args)


def random_point(rng):
    point = {name: rng.choice(VALUES) for name in NUMBERS} | {k: Fraction(rng.randrange(4))}
    size = rng.choice((1, 1, 2, 3))
    point |= {name: np.array(rng.choices(VALUES, k=size)) for name in VECTORS}
    table = rng.choices(VALUES, k=6)
    return point | {FIRST: lambda w: table[w[0]], SECOND: lambda w: table[2 + 2 * w[0] + w[1]]}


def random_vector(rng):
    return rng.choice(VECTORS) + rng.choice([0, 1, -1, *NUMBERS]) * rng.choice(VECTORS)


def random_scalar(rng, depth, leaves=NUMBERS, extra=()):
    if depth == 0:
        return rng.choice([*leaves, *leaves, as_term(rng.choice(VALUES))])

    def part(more=()):
        return random_scalar(rng, rng.randrange(depth), [*leaves, *more], extra)

    forms = [
        lambda: part() + part(),
        lambda: part() - part(),
        lambda: part() * part(),
        lambda: part() / part(),
        lambda: part() ** rng.choice((-1, 0, 2, 3)),
        lambda: abs(part()),
        lambda: sqrt(part()),
        lambda: maximum(part(), part()),
        lambda: dot(random_vector(rng), random_vector(rng)),
        lambda: norm(random_vector(rng)) ** rng.choice((1, 2)),
    ]
    return rng.choice([*forms, *(lambda form=form: form(part) for form in extra)])()


def compare(rng, left, right):
    return rng.choice((operator.le, operator.le, operator.lt, equal))(left, right)


def random_attempt(rng):
    """A statement with a certificate that balances, though its multipliers may have any sign.

    Half of them are then corrupted.
    """
    given = {
        f"h{i}": compare(rng, 0, random_scalar(rng, rng.randrange(3)))
        for i in range(rng.randrange(3))
    }
    multipliers = {name: random_scalar(rng, rng.randrange(2)) for name in given}
    squared = [
        rng.choice((random_vector(rng), random_scalar(rng, 1))) for _ in range(rng.randrange(3))
    ]
    total = sum((m * slack(given[name]) for name, m in multipliers.items()), as_term(0))
    total = sum((slack(facts.square(term).formula) for term in squared), total)
    noise = random_scalar(rng, 2)
    corruptions = [
        total - Fraction(1, 10**9),
        -total,
        total + noise,
        total * noise / noise,
        total + noise - noise,
    ]
    goal = compare(rng, 0, rng.choice(corruptions) if rng.random() < 0.5 else total)
    if given and rng.random() < 0.2:
        given[rng.choice(list(given))] = compare(rng, 0, noise)
    proof = Proof(Statement(given, goal))
    return proof, [m * proof[name] for name, m in multipliers.items()] + [
        facts.square(term) for term in squared
    ]


def violation(statement, rng):
    """A point where the hypotheses hold, and the conclusion is false or undefined."""
    for point in (random_point(rng) for _ in range(60)):
        with suppress(Irrational, ZeroDivisionError):
            if all(value_of(h, point) for h in statement.given.values()):
                with suppress(ZeroDivisionError):
                    if value_of(statement.conclusion, point):
                        continue
                return point
    return None


@pytest.mark.parametrize("seed", range(3))
def test_accepted_certificates_are_true_and_defined(seed, monkeypatch):
    monkeypatch.setattr("sevi_edu.lemmas.proofs.reasoner.SECONDS", 0.1)
    rng, accepted, rightly_refused = random.Random(seed), 0, 0
    for _ in range(150):
        proof, by = random_attempt(rng)
        try:
            proof._finish(proof.have("all at once", proof.statement.conclusion, by))
        except ProofError:
            rightly_refused += violation(proof.statement, rng) is not None
        else:
            accepted += 1
            assert violation(proof.statement, rng) is None, proof.statement
    assert accepted >= 25
    assert rightly_refused >= 25


STOCHASTIC = [
    lambda part: E(part()),
    lambda part: E(part(), 1),
    lambda part: E(part() * part(), 1),
    lambda part: sum_over(t, k + 1, part([t])),
    lambda part: sum_over(t, 2, part([t])),
]


def test_normal_forms_keep_the_value():
    rng, compared = random.Random(0), 0
    for _ in range(1500):
        term = random_scalar(rng, 4, [*NUMBERS, FIRST, SECOND], STOCHASTIC)
        point, tosses = random_point(rng), (rng.randrange(2), rng.randrange(2))
        with suppress(Irrational, ZeroDivisionError):
            assert value_of(term, point, tosses) == value_of(normal(term).term, point, tosses), term
            compared += 1
    assert compared > 700


def test_the_expectation_rules_hold_on_every_outcome():
    rng, accepted, refused = random.Random(1), 0, 0
    history = [assume(known(FIRST, 1)), assume(known(SECOND, 2))]
    for _ in range(400):
        one, other = (
            random_scalar(rng, 2, [*NUMBERS, FIRST, SECOND], STOCHASTIC[:3]) for _ in "12"
        )
        inner, outer = (as_term(rng.randrange(3)) for _ in "12")
        try:
            if rng.random() < 0.5:
                theorem = probability.tower(one, inner, outer)
            else:
                theorem = probability.take_out(probability.known(one, inner, history), other)
        except ProofError:
            refused += 1
            continue
        point = random_point(rng)
        with suppress(Irrational, ZeroDivisionError):
            assert all(
                value_of(theorem.conclusion, point, w) for w in itertools.product((0, 1), repeat=2)
            )
            accepted += 1
    assert accepted > 100
    assert refused > 50
