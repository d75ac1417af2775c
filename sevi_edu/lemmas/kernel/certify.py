"""Statements, citations, and the one function that can call a statement proved."""

from collections.abc import Hashable, Mapping
from dataclasses import InitVar, dataclass
from types import MappingProxyType
from typing import Any

from sevi_edu.lemmas.kernel.normal import normal
from sevi_edu.lemmas.kernel.terms import ProofError, Sort, Term, make, unnamed
from sevi_edu.lemmas.kernel.theorem import _RULES_ONLY, Theorem, _derive, same, without


@dataclass(frozen=True, eq=False)
class Statement:
    """For all values of its symbols, the named hypotheses in `given` imply the conclusion."""

    given: Mapping[str, Term]
    conclusion: Term

    def __post_init__(self) -> None:
        object.__setattr__(self, "given", MappingProxyType(dict(self.given)))
        for name, formula in (*self.given.items(), ("the conclusion", self.conclusion)):
            if not isinstance(formula, Term) or formula.sort is not Sort.FORMULA:
                raise ProofError(f"{name} is not a formula; write an equation as equal(a, b)")

    def __reduce__(self) -> tuple[Any, ...]:
        return Statement, (dict(self.given), self.conclusion)


@dataclass(frozen=True)
class Citation:
    """The label of a statement taken on trust. Every theorem that depends on it carries it."""

    name: str
    statement: Statement


@dataclass(frozen=True, eq=False)
class Certificate:
    """The statement holds, if the statements that it `rests_on` do."""

    statement: Statement
    theorem: Theorem
    labels: frozenset[Hashable]
    permit: InitVar[object] = None

    def __post_init__(self, permit: object) -> None:
        if permit is not _RULES_ONLY:
            raise ProofError("only `certify` can make a certificate")

    @property
    def evidence(self) -> str:
        return "smt" if "smt" in self.labels else "certificate"

    @property
    def rests_on(self) -> list[Citation]:
        return [label for label in self.labels if isinstance(label, Citation)]


def cite(name: str, statement: Statement, *, almost: bool = True) -> Theorem:
    """Take a statement on trust: almost surely, unless it is said to hold on every outcome."""
    given, label = statement.given.values(), Citation(name, statement)
    return _derive(statement.conclusion, hypotheses=given, almost=almost, labels=[label])


def certify(statement: Statement, theorem: Theorem, well_defined: Theorem) -> Certificate:
    """Check that the theorems give the conclusion, and its domain, from the hypotheses alone."""
    conclusion = statement.conclusion
    for proof, goal in ((theorem, conclusion), (well_defined, defined(conclusion))):
        if type(proof) is not Theorem or not same(proof.conclusion, goal):
            raise ProofError("the proof ends on something other than the conclusion")
        if without(proof, *statement.given.values()):
            raise ProofError("the proof assumes something that the statement does not")
    return Certificate(statement, theorem, theorem.labels | well_defined.labels, _RULES_ONLY)


def defined(term: Term) -> Term:
    """The condition under which no part of `term` divides by zero or leaves a domain."""
    return make("and", *_conditions(term))


def _conditions(term: Term) -> list[Term]:
    term = unnamed(term)
    inner = [_conditions(argument) for argument in term.args]
    if term.op == "implies" and inner[1]:
        inner[1] = [make("implies", term.args[0], make("and", *inner[1]))]
    if term.op in ("forall", "sum", "product") and inner[0]:
        inner[0] = [make("forall", make("and", *inner[0]), data=term.data)]
    return list(dict.fromkeys([*(c for conditions in inner for c in conditions), *_domain(term)]))


def _domain(term: Term) -> list[Term]:
    match term.op, term.args:
        case "div", (_, denominator) if not normal(denominator).constant:
            return [make("not", make("eq", denominator, 0))]
        case "sqrt", (radicand,):
            return [radicand >= 0]
        case "log", (argument,):
            return [argument > 0]
        case "pow", (base, exponent) if exponent.sort is not Sort.NATURAL:
            value = normal(exponent).constant
            if value is None:
                return [make("or", base > 0, make("and", make("eq", base, 0), exponent > 0))]
            if value.denominator > 1:
                return [base >= 0 if value > 0 else base > 0]
            return [make("not", make("eq", base, 0))] if value < 0 else []
    return []
