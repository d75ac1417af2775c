import re
from dataclasses import replace

import pytest

from sevi_edu.course.site import reports
from sevi_edu.course.site.dependencies import dependency_map, uses
from sevi_edu.course.site.paper import Paper
from sevi_edu.lemmas import Audit, Claim, Counterexample, Statement, facts, reals

(a,) = reals("a")
ODD = "<script>*x*</script> | $y$"
SQUARE = Claim(
    "square",
    Statement({}, a**2 >= 0),
    summary=ODD,
    proof=lambda p: p.have("a square", a**2 >= 0, [facts.square(a)]),
)
MORE = Claim(
    "more",
    Statement({"a is small": a <= 1}, a**2 + 1 >= 0),
    proof=lambda p: p.have("add one", a**2 + 1 >= 0, [p.use(SQUARE)]),
)
MOST = Claim(
    "most",
    Statement(MORE.statement.given, 2 * a**2 + 1 >= 0),
    proof=lambda p: p.have("add up", 2 * a**2 + 1 >= 0, [1 * p.use(SQUARE), 1 * p.use(MORE)]),
)
STRICT = Claim(
    "strict",
    Statement({}, a**2 > 0),
    expect="refuted",
    counterexamples=[Counterexample({a: 0})],
    printed_proof=lambda p: p.have("plainly", a**2 > 0),
    repair="square",
    notes=[ODD],
)


@pytest.fixture(scope="module")
def paper():
    return Paper(Audit([SQUARE, MORE, MOST, STRICT]), {"strict": "Lemma <1>"})


def test_a_statement_carries_its_formula_and_its_computed_verdict(paper):
    assert r"a^{2} \gt  0" in paper.statement("strict")
    assert "✗ refuted" in paper.statement("strict")
    assert "✓ proved" in paper.statement("square")
    assert r"a \le  1" in paper.statement("more", "a is small")
    assert paper.title("square") == "Lemma <1>, repaired"


@pytest.mark.parametrize(
    ("quote", "message"),
    [
        (lambda paper: paper.statement("sqare"), "did you mean square"),
        (lambda paper: paper.steps("square", "renamed"), "no step named 'renamed'"),
        (lambda paper: paper.statement("more", "a is large"), "no hypothesis named"),
        (lambda paper: paper.meaning("more", "θ"), "no short name"),
        (lambda paper: paper.qed("strict"), "strict is refuted, not proved"),
        (lambda paper: paper.counterexample("square"), "square is proved, not refuted"),
        (lambda paper: paper.slips("square", "a square"), "does not break"),
        (lambda paper: paper.derivation("square"), "no derivation"),
    ],
)
def test_a_page_cannot_quote_what_the_audit_does_not_bear_out(paper, quote, message):
    with pytest.raises(ValueError, match=message):
        quote(paper)


def test_a_changed_verdict_cannot_be_shown():
    changed = Paper(Audit([replace(STRICT, expect="proved", repair=None)]), {})
    with pytest.raises(ValueError, match="strict is refuted, not proved"):
        changed.cite("strict")


def test_the_errata_give_the_instance_the_step_and_the_repair(paper):
    errata = reports.false_statements(paper)
    assert all(part in errata for part in ("a = 0", "plainly", 'id="claim-square"'))
    assert "claim-more" not in errata


def test_text_from_claims_is_escaped_everywhere(paper):
    pages = [reports.verdicts(paper), reports.false_statements(paper)]
    pages += [reports.claim_page(paper, id) for id in ("square", "strict")]
    for page in pages:
        assert "script" in page
        assert not re.search(r"<script|\*x\*|\$y\$|<1>", page)
    assert not re.search("<script|<1>", dependency_map(paper, "square", alt=ODD))


def test_the_map_drops_implied_arrows_and_puts_a_claim_below_those_it_uses(paper):
    graph = uses(paper, ["most"], False, list(paper.audit.claims))
    assert graph == {"most": ["more"], "more": ["square"], "square": []}
    boxes = re.findall(r'claims/(\w+)/.*? y="(\d+)"', dependency_map(paper, "most", alt="A map."))
    assert [id for id, _ in sorted(boxes, key=lambda box: int(box[1]))] == [
        "square",
        "more",
        "most",
    ]
