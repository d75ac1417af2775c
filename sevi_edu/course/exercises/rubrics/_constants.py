"""A constant is sharp if the checker proves it, and refutes one that is very slightly better."""

from collections.abc import Callable
from fractions import Fraction

from sevi_edu.course.exercises.feedback import Shortfall, Status
from sevi_edu.course.exercises.submission import Submission
from sevi_edu.lemmas import Result, Statement, Verdict, check

# Two fractions this simple differ by more than the margin, so only one of them can pass.
LARGEST_DENOMINATOR = 100
MARGIN = Fraction(1, LARGEST_DENOMINATOR**2)
SECONDS = 60.0  # for one search. The exercise's own time limit usually comes first.


def sharp(
    work: Submission, name: str, statement: Callable[[Fraction], Statement], *, largest: bool
) -> str:
    constant = work.exact(name)
    if constant.denominator > LARGEST_DENOMINATOR:
        raise Shortfall(
            f"The sharp constant has a denominator of at most {LARGEST_DENOMINATOR}.",
            given=f"{name} = {constant}",
        )
    result = _decide(statement(constant))
    if result.verdict is Verdict.REFUTED:
        raise Shortfall(
            f"With {name} = {constant} the inequality is false.", instance=result.reason
        )
    better = constant + MARGIN if largest else constant - MARGIN
    if _decide(statement(better)).verdict is Verdict.PROVED:
        raise Shortfall(
            f"With {name} = {constant} the inequality holds, but it is not sharp.",
            instance=f"The checker also proves it with {name} = {better}.",
            required=f"the {'largest' if largest else 'smallest'} {name}: look for equality",
        )
    return "Proved, and a better constant is refuted."


def _decide(statement: Statement) -> Result:
    result = check(statement, timeout=SECONDS)
    if result.verdict not in (Verdict.PROVED, Verdict.REFUTED):
        raise Shortfall(f"The checker could not decide. {result.reason}", Status.ERROR)
    return result
