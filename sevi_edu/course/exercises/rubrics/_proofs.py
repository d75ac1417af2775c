"""A proof passes if the kernel derives the rubric's own statement from the student's own steps."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NoReturn

from sevi_edu.course.exercises.feedback import Shortfall, show
from sevi_edu.course.exercises.submission import Submission
from sevi_edu.lemmas import Audit, Claim, Fact, Proof, ProofError, Statement, Term, Verdict, text
from sevi_edu.lemmas.kernel.algebra import slack
from sevi_edu.lemmas.kernel.normal import normal

Z3 = "smt"  # the label that z3 leaves on a theorem


class _StudentProof(Proof):
    def use(self, *arguments: object, **options: object) -> NoReturn:
        raise Shortfall("The proof must stand alone: it may not use another claim.")

    def have(
        self, name: str, goal: Term, by: Sequence[Fact] = (), *, opaque: Sequence[Term] = ()
    ) -> Fact:
        try:
            return super().have(name, goal, by, opaque=opaque)
        except ProofError as error:
            raise Shortfall(_refused(error), goal=text(goal)) from None


class _ExplicitProof(_StudentProof):
    """Each step must be the sum of the multiples that it lists."""

    def have(
        self, name: str, goal: Term, by: Sequence[Fact] = (), *, opaque: Sequence[Term] = ()
    ) -> Fact:
        left_over = _left_over(goal, by)
        if left_over is not None:
            raise Shortfall(
                f"The multiples in step '{name}' do not add up to its goal.",
                goal=text(goal),
                leftover=text(left_over),
                required="a leftover of 0: the slack of the goal, less the multiples listed",
            )
        return super().have(name, goal, by, opaque=opaque)


def proved(work: Submission, statement: Statement, *, z3: bool) -> str:
    proof = (_StudentProof if z3 else _ExplicitProof)(statement)
    try:
        last = work.function("proof")(proof)
    except ProofError as error:
        raise Shortfall(_refused(error)) from error
    facts = list(last) if isinstance(last, list | tuple) else [last]
    if not facts or not all(isinstance(fact, Fact) for fact in facts):
        raise Shortfall("The proof must return its last step.", returned=show(last))
    own = {Z3, *proof.steps}
    if any(not fact.theorem.labels <= own for fact in _with_factors(facts)):
        raise Shortfall("The proof must stand alone: it uses a fact that was obtained elsewhere.")

    # The audit starts from the statement afresh, so nothing done to `proof` can weaken it.
    finding = Audit([Claim("exercise", statement, proof=lambda _: facts)]).finding("exercise")
    if finding.verdict is not Verdict.PROVED:
        raise Shortfall(
            f"The steps hold, but {finding.reason}.",
            returned="; ".join(text(fact.formula) for fact in facts),
            required=text(statement.conclusion),
        )
    if finding.evidence == Z3 and not z3:
        raise Shortfall(
            "The proof leaves part of the work to z3.",
            required="p.have(name, goal, by), with each fact in `by` times a number",
        )
    return "Proved: the kernel accepts every step."


def _refused(error: ProofError) -> str:
    return f"The kernel refuses the proof: {error}."


def _with_factors(facts: Sequence[Fact]) -> list[Fact]:
    factors = [factor for fact in facts for factor in fact.factors if isinstance(factor, Fact)]
    return [*facts, *_with_factors(factors)] if facts else []


def _left_over(goal: Term, by: Sequence[Fact]) -> Term | None:
    """What the multiples miss, if they miss anything and the step is a sum of comparisons."""
    try:
        rest = slack(goal)
        for fact in by:
            multiple = slack(fact.formula)
            for factor in fact.factors:
                multiple *= slack(factor.formula) if isinstance(factor, Fact) else factor
            rest -= multiple
    except ProofError:
        return None
    constant: Fraction | None = normal(rest).constant
    return normal(rest).term if constant is None or constant < 0 else None
