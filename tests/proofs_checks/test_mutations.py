"""Every check can fail: a false version of a claim is neither proved nor passed by its test."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from proofs_checks import CLAIMS, experiments, lemma1, lemma3, theorem1, theorem2
from proofs_checks import symbols as s
from sevi_edu.lemmas import RandomTest, Statement, Term, negate

PROVED = [claim for claim in CLAIMS if claim.expect == "proved"]
TESTED = [claim for claim in PROVED if claim.test and claim.id != "theorem2a"]
# How far a bound must be tightened before random instances break it. The default is 1%.
LOOSE = {
    "lemma1-repaired": 2, "lemma4b": 2, "gap-finite-repaired": 10, "gamma-bound": 10,
    "prop1a": 10, "prop1b": 20, "prop1-indices-repaired": 20, "prop1-sharper": 10,
    "prop1-average-repaired": 10, "theorem1-repaired": 30, "theorem1-sharper": 20,
    "theorem1-solver": 30, "theorem2b": 100, "theorem2-sharper": 10, "term-b": Fraction(11, 10),
    "lemma5-repaired": 2, "lemma5-history-repaired": 2, "gamma-sums": 100, "gamma-start": 100,
}  # fmt: skip


def mutants(formula, change):
    """The formula with `change` applied to each of its final assertions in turn."""
    if formula.op not in ("forall", "implies", "and"):
        yield change(formula)
        return
    for i in range(len(formula.args)) if formula.op == "and" else [len(formula.args) - 1]:
        for part in mutants(formula.args[i], change):
            yield Term(formula.op, (*formula.args[:i], part, *formula.args[i + 1 :]), formula.data)


def tightened(factor, formula):
    if formula.op not in ("le", "lt", "eq"):
        return negate(formula)
    low, high = formula.args
    return Term(formula.op, (low, high / factor if low.op != "number" else high - Fraction(1, 100)))


def verdict_with(audit, claim, statement):
    """The claim's own proof, held against another statement. Earlier claims are as they were."""
    return audit._prove(claim, statement, claim.proof)[0].verdict


def violated(test, trial):
    return (
        replace(test, trial=trial, instances=10 * test.instances + 30)
        .run(np.random.default_rng(0))
        .violation
    )


@pytest.mark.parametrize("claim", PROVED, ids=lambda claim: claim.id)
def test_no_proof_gives_the_opposite_of_its_conclusion(audit, claim):
    assert verdict_with(audit, claim, claim.statement) == "proved"
    for conclusion in mutants(claim.statement.conclusion, negate):
        assert verdict_with(audit, claim, Statement(claim.statement.given, conclusion)) == "unknown"


@pytest.mark.parametrize("claim", TESTED, ids=lambda claim: claim.id)
def test_a_bound_that_is_too_tight_fails_its_test_and_its_proof(audit, claim):
    tighten = partial(tightened, LOOSE.get(claim.id, Fraction(101, 100)))
    trial, (tested,) = claim.test.trial.func, claim.test.trial.args
    wrong = next(mutants(tested.conclusion, tighten))
    assert violated(claim.test, partial(trial, Statement(tested.given, wrong)))
    wrong = next(mutants(claim.statement.conclusion, tighten))
    assert verdict_with(audit, claim, Statement(claim.statement.given, wrong)) == "unknown"


@pytest.mark.parametrize(
    ("repair", "printed"),
    [
        (lemma1.LEMMA1_REPAIRED, lemma1.LEMMA1),
        (lemma3.LEMMA3_REPAIRED, lemma3.LEMMA3),
        (theorem1.THEOREM1_REPAIRED, theorem1.THEOREM1),
    ],
    ids=lambda claim: claim.id,
)
def test_a_repaired_proof_does_not_give_the_printed_statement(audit, repair, printed):
    assert verdict_with(audit, repair, printed.statement) == "unknown"


def test_the_trials_find_the_printed_constants_wrong():
    assert violated(RandomTest(None), partial(experiments.smoothing_trial, lemma1.LEMMA1.statement))
    assert violated(RandomTest(None, 3), partial(experiments.expected_gap_trial, theorem1.PRINTED))


def test_the_remaining_trials_can_fail():
    assert violated(RandomTest(None, 1), partial(experiments.logarithm_trial, share=2))
    assert violated(
        RandomTest(None, 1), partial(experiments.path_trial, theorem2.scaled_step / 100)
    )


@pytest.mark.parametrize(
    "needed", ["weak sharpness", "F is monotone", "w is unbiased", "β is large", "the next γ"]
)
def test_theorem_2_needs_its_hypotheses(audit, needed):
    for claim in (theorem2.THEOREM2A, theorem2.THEOREM2B):
        given = {**claim.statement.given, needed: s.M > 0}
        assert verdict_with(audit, claim, Statement(given, claim.statement.conclusion)) == "unknown"
