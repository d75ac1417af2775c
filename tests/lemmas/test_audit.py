from fractions import Fraction

import numpy as np
import pytest

from sevi_edu.lemmas import (
    Audit,
    Claim,
    Counterexample,
    E,
    Fact,
    Finite,
    Inequality,
    ProofError,
    Statement,
    Uniform,
    any_of,
    equal,
    exists,
    exp,
    facts,
    for_all,
    function,
    known,
    latex,
    log,
    maximum,
    named,
    naturals,
    norm,
    parse,
    reals,
    sum_over,
    text,
    vectors,
)
from sevi_edu.lemmas.kernel.certify import cite

a, b = reals("a b")
k, t = naturals("k t")
SQUARE = Statement({}, a**2 >= 0)
FALSE = Statement({}, a >= 0)


def by_square(p):
    return p.have("a square", a**2 >= 0, [facts.square(a)])


PASSING = Inequality(lambda x: (x, 1), x=(0, 1), budget=100)
FAILING = Inequality(lambda x: (x, 0.5), x=(0, 1))


def finding(claim, *others):
    return Audit([claim, *others]).finding(claim.id)


def test_the_declared_verdict_has_no_say():
    result = finding(Claim("c", SQUARE, proof=by_square, expect="refuted"))
    assert (result.verdict, result.evidence, result.as_expected) == ("proved", "certificate", False)


@pytest.mark.parametrize(
    ("evidence", "verdict", "cause"),
    [
        ({"test": PASSING}, "tested", "no violation at 100"),
        ({"test": FAILING}, "refuted", "it claims 1 ≤ 0.5"),
        ({"test": Inequality(lambda: (np.nan, 1))}, "unknown", "NaN"),
        ({"test": Inequality(lambda: None)}, "unknown", "two sides"),
        ({"proof": by_square, "test": FAILING}, "unknown", "its test is refuted"),
        ({"proof": lambda p: None}, "unknown", "return its last step"),
        ({"proof": lambda p: 1 / 0}, "unknown", "ZeroDivisionError"),
        ({"proof": lambda p: p["missing"]}, "unknown", "no hypothesis named"),
        ({"proof": lambda p: p.have("x", a >= 0.5)}, "unknown", "never a float"),
        ({"proof": lambda p: Fact(cite("book", SQUARE), "")}, "unknown", "without a cited claim"),
        ({"counterexamples": [Counterexample({a: 1})]}, "unknown", "does not fail"),
        ({"source": "a book"}, "cited", "a book"),
    ],
)
def test_evidence_decides(evidence, verdict, cause):
    result = finding(Claim("c", SQUARE, **evidence))
    assert result.verdict == verdict
    assert cause in result.reason


@pytest.mark.parametrize(
    ("evidence", "verdict"),
    [
        ({"source": "a book"}, "proved"),
        ({"test": PASSING}, "unknown"),
        ({"counterexamples": [Counterexample({a: -1})]}, "unknown"),
        ({}, "unknown"),
    ],
)
def test_a_proof_is_only_as_good_as_what_it_uses(evidence, verdict):
    middle = Claim("middle", FALSE, proof=lambda p: p.use("base"))
    top = finding(
        Claim("top", FALSE, proof=lambda p: p.use(middle)), Claim("base", FALSE, **evidence)
    )
    assert top.verdict == verdict
    if verdict == "proved":
        assert (set(top.uses), top.rests_on) == ({"base", "middle"}, ("base",))


def test_circular_uses_prove_nothing():
    claims = [
        Claim(id, FALSE, proof=lambda p, other=other: p.use(other))
        for id, other in ("ab", "ba", "cc")
    ]
    for result in Audit(claims).findings():
        assert result.verdict == "unknown"
        assert "circular" in result.reason


def test_an_earlier_claim_needs_its_hypotheses():
    lemma = Claim("lemma", parse("a + 1/a >= 2", "a > 0"))

    def using(value):
        statement = Statement({}, value + 1 / value >= 2)
        return finding(Claim("c", statement, proof=lambda p: p.use(lemma, {a: value})))

    assert using(b**2 + 1).verdict == "proved"
    assert "it needs b > 0" in using(b).reason


def test_a_supposition_must_be_discharged():
    def proof(p):
        with p.suppose(a >= 0) as supposed:
            return supposed

    assert "still supposes a ≥ 0" in finding(Claim("c", FALSE, proof=proof)).reason


def test_contradictory_hypotheses_are_no_proof():
    statement = Statement({"low": a < 0, "high": a > 1}, a >= 0)
    result = finding(Claim("c", statement, proof=lambda p: p.have("anything", a >= 0)))
    assert (result.verdict, result.reason) == ("unknown", "the hypotheses contradict each other")


def test_only_steps_that_feed_the_conclusion_count():
    def proof(p):
        p.have("an aside", b**2 >= 0)
        return by_square(p)

    assert [step.name for step in finding(Claim("c", SQUARE, proof=proof)).steps] == ["a square"]


def test_a_false_step_breaks_the_proof_and_not_the_statement():
    def printed(p):
        return p.have("square it", a**2 >= 0, [p.have("a is positive", a > 0)])

    broken = {"a is positive": Counterexample({a: 0})}
    result = finding(
        Claim("c", SQUARE, proof=by_square, printed_proof=printed, broken_steps=broken)
    )
    assert result.verdict == "proved"
    assert [str(step.refutation) for step in result.broken_steps] == ["it claims 0 < 0"]
    assert finding(Claim("c", SQUARE, printed_proof=printed, test=PASSING)).verdict == "tested"


def test_a_step_is_not_blamed_outside_its_supposition():
    def printed(p):
        with p.suppose(a >= 1):
            p.have("true, but not checked", exp(a) >= 2)
        return by_square(p)

    broken = {"true, but not checked": Counterexample({a: 0})}
    result = finding(Claim("c", SQUARE, printed_proof=printed, broken_steps=broken))
    assert (result.verdict, result.broken_steps) == ("unknown", ())


def test_a_citation_that_fails_its_test_supports_nothing():
    cited = Claim("book", FALSE, source="a book", test=FAILING)
    assert finding(Claim("c", FALSE, proof=lambda p: p.use(cited))).verdict == "unknown"


@pytest.mark.parametrize(("increasing", "verdict"), [(False, "proved"), (True, "unknown")])
def test_a_sum_against_its_integral(increasing, verdict):
    goal = sum_over(t, k + 1, 1 / (t + 1)) <= 1 + log(k + 1)

    def proof(p):
        both = p.integral_comparison("compare", k, lambda s: 1 / s, log, increasing=increasing)
        return p.have("log 1 = 0", goal, [both(k), facts.log_tangent(1)])

    assert finding(Claim("c", Statement({}, for_all(k, goal)), proof=proof)).verdict == verdict


def test_a_claim_meets_the_same_instances_alone_or_in_company():
    claim, other = (
        Claim(id, test=Inequality(lambda x: (np.sin(9 * x), 2), x=(0, 1), budget=20)) for id in "cd"
    )
    alone, together, reseeded = (
        Audit(claims, seed=seed).findings()[-1].test.lhs
        for claims, seed in (([claim], 3), ([other, claim], 3), ([claim], 4))
    )
    assert alone == together != reseeded


@pytest.mark.parametrize(
    "build",
    [
        lambda: Audit([Claim("c"), Claim("c")]),
        lambda: Audit([Claim("c", repair="missing")]),
        lambda: Claim("c", expect="true"),
        lambda: Claim("c", "a >= 0"),
        lambda: Statement({}, a == b),
        lambda: Finite({0: Fraction(1, 2)}),
    ],
)
def test_malformed_claims_are_refused(build):
    with pytest.raises((ValueError, TypeError), match=r"\w"):
        build()


xi, eta = reals("ξ η", random=True)
s = function("s", "natural", returns="real")
w = function("w", "natural", returns="real", random=True)
DRAWS = {xi: Uniform(-1, 3, time=1), eta: Finite({0: Fraction(1, 4), 2: Fraction(3, 4)}, time=2)}


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (E(xi**2), Fraction(7, 3)),
        (E(abs(xi)), Fraction(5, 4)),
        (E(maximum(xi, eta)), Fraction(15, 8)),
        (E(E(xi * eta, 1) ** 2), Fraction(21, 4)),
    ],
)
def test_counterexamples_integrate_exactly(term, value):
    assert (
        Counterexample(DRAWS)
        .check(Statement({"it is": equal(term, value)}, term < value))
        .hypotheses
    )


@pytest.mark.parametrize(
    ("example", "statement", "cause"),
    [
        (Counterexample(DRAWS, outcome={xi: 0}), Statement({}, xi > 0), "probability zero"),
        (Counterexample(DRAWS, outcome={eta: 1}), Statement({}, eta > 1), "probability zero"),
        (Counterexample(DRAWS), Statement({}, xi > 0), "does not fail"),
        (Counterexample(DRAWS), Statement({"h": xi > 0}, xi > 5), "does not meet"),
        (Counterexample(DRAWS), Statement({"h": known(eta, 1)}, xi > 5), "after that time"),
        (Counterexample({a: 0}), Statement({}, 1 / a > 1), "does not fail"),
        (Counterexample({}, at={a: -1}), Statement({"h": equal(a, 1)}, a >= 0), "two values"),
        (Counterexample({b: 0}), Statement({"h": equal(a, 1 / b)}, b > 0), "does not meet"),
        (Counterexample({b: 1}), Statement({"h": equal(s(0), s(0) + b)}, b < 0), "no value"),
        (
            Counterexample({w: lambda t: Finite({0: Fraction(1, 2), 1: Fraction(1, 2)})}),
            Statement(
                {"h": any_of(for_all(t, w(t) < 1), for_all(t, w(t) > 0))}, E(w(0) * w(1)) > 1
            ),
            "inner quantifier",
        ),
        (Counterexample({a: 0}), Statement({}, a > b), "gives b no value"),
        (Counterexample({}), Statement({"f": equal(a, b + 1), "g": equal(b, a)}, a < a), "circle"),
        (
            Counterexample({s: lambda t: t}),
            Statement({"h": for_all(t, s(t) <= 9)}, s(0) > 0),
            "does not meet",
        ),
        (
            Counterexample({}, at={a: 1}),
            Statement({}, for_all(a, exists(b, b > a))),
            "does not fail",
        ),
    ],
)
def test_a_flawed_counterexample_is_refused(example, statement, cause):
    with pytest.raises(ProofError, match=cause):
        example.check(statement)


(x,) = vectors("x")


@pytest.mark.parametrize(
    ("term", "written"),
    [
        (a - (b - 1), "a − (b − 1)"),
        ((-a) ** 2 - a * -b, "(−a)² − a·(−b)"),
        (a / (2 * b) * a, "(a/(2b))·a"),
        (-(a + b) / 2, "−(a + b)/2"),
        (2 * (3 * a), "2·3a"),
        (s(t + 1 + 1) ** (a - 1), "sₜ₊₂^(a−1)"),
        (sum_over(t, k + 1, s(t)) * a, "(Σ[t≤k] sₜ)·a"),
        (E(named("e", norm(x) + xi, t), t), "E[eₜ | Hₜ]"),
    ],
)
def test_text_keeps_the_meaning(term, written):
    assert text(term) == written


def test_latex_uses_the_papers_symbols_and_escapes_the_rest():
    gamma, odd = reals(r"γ₀ \input%")
    assert latex(gamma / 2).replace(" ", "") == r"\frac{{\gamma_{0}}}{2}"
    assert r"\input" not in latex(odd)
    assert r"\%" in latex(odd)


def test_a_proof_of_another_statement_proves_nothing():
    def swaps(p):
        p.statement = SQUARE
        return by_square(p)

    finding = Audit([Claim("false", FALSE, proof=swaps)]).finding("false")
    assert finding.verdict == "unknown"
    assert "replaced the statement" in finding.reason
