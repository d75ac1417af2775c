"""Certificates: a goal as nonnegative multiples of facts, plus squares. No solver is involved."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations, permutations

from sevi_edu.lemmas.kernel.normal import Atom, Poly, lowered, normal
from sevi_edu.lemmas.kernel.terms import ProofError, Sort, Term, make
from sevi_edu.lemmas.kernel.theorem import Theorem, _derive, shaped


def square(term: Term) -> Theorem:
    return _derive((make("norm", term) if term.sort is Sort.VECTOR else term) ** 2 >= 0)


def nonnegative(term: Term) -> Theorem:
    """A length, an absolute value or a natural number is at least 0."""
    if term.sort is not Sort.NATURAL:
        shaped(term, "norm", "abs")
    return _derive(term >= 0)


def gram(*vectors: Term) -> Theorem:
    """The determinant of the vectors' inner products is at least 0. For two, Cauchy–Schwarz."""
    determinant = make("number", data=Fraction(0))
    for order in permutations(range(len(vectors))):
        entries = (
            make("dot", vector, vectors[j]) for vector, j in zip(vectors, order, strict=True)
        )
        inversions = sum(a > b for a, b in combinations(order, 2))
        determinant += (-1) ** inversions * reduce(Term.__mul__, entries)
    return _derive(determinant >= 0)


def slack(formula: Term) -> Term:
    """b − a, for a ≤ b, a < b or a = b. For vectors a = b it is ‖b − a‖²."""
    a, b = shaped(formula, "le", "lt", "eq").args
    return make("norm", b - a) ** 2 if a.sort is Sort.VECTOR else b - a


def scale(equation: Theorem, factor: Term) -> Theorem:
    """Multiply an equation by anything. For vectors and a vector factor, take inner products."""
    a, b = shaped(equation.conclusion, "eq").args
    op = "dot" if a.sort is factor.sort is Sort.VECTOR else "mul"
    return _derive(make("eq", make(op, factor, a), make(op, factor, b)), [equation])


def multiply(first: Theorem, second: Theorem) -> Theorem:
    """The product of two nonnegative slacks is nonnegative, and positive if both are."""
    formulas = [shaped(theorem.conclusion, "le", "lt") for theorem in (first, second)]
    op = "lt" if all(formula.op == "lt" for formula in formulas) else "le"
    return _derive(make(op, 0, slack(formulas[0]) * slack(formulas[1])), [first, second])


def combine(goal: Term, parts: Iterable[tuple[Fraction, Theorem]]) -> Theorem:
    """`domain` → `goal`, if the goal's slack is the weighted slacks of the parts plus a constant.

    The domain lists the denominators and radicands that the identity needed to cancel.
    """
    parts, op = list(parts), shaped(goal, "le", "lt", "eq").op
    rest, strict = normal(slack(goal)), False
    for weight, part in parts:
        kind = shaped(part.conclusion, "le", "lt", "eq").op
        if type(weight) is not Fraction:
            raise ProofError("a weight must be an exact fraction")
        if kind != "eq" and (weight < 0 or op == "eq"):
            raise ProofError("an inequality needs a nonnegative weight, and proves no equation")
        strict |= kind == "lt" and weight > 0
        rest -= Poly.of(weight) * normal(slack(part.conclusion))
    domain: list[Term] = []
    if rest.constant is None:
        rest = _cancel(rest, domain)
        if rest:
            raise ProofError("the two sides do not match")
    constant = rest.get((), Fraction(0))
    if not {"le": constant >= 0, "lt": constant > 0 or (constant == 0 and strict)}.get(
        op, not rest
    ):
        raise ProofError(f"the two sides differ by {constant}, which does not give this")
    return _derive(make("implies", make("and", *domain), goal), [part for _, part in parts])


def _cancel(poly: Poly, domain: list[Term]) -> Poly:
    """A polynomial that is zero only if `poly` is, on the domain that it appends."""
    done: set[Atom] = set()
    while pending := {a for a in poly.atoms - done if a.op in ("inverse", "root", "norm")}:
        atom = max(pending, key=lambda a: (len(a), a))  # the longest lies inside no other
        done.add(atom)
        if atom.op == "inverse":
            domain.append(make("not", make("eq", atom.args[0].term, 0)))
            top = max(monomial.count(atom) for monomial in poly)
            poly = poly.expand(atom, partial(_cleared, atom, top))
        elif (reduced := poly.expand(atom, partial(lowered, atom))) != poly:
            domain += [atom.args[0].term >= 0] if atom.op == "root" else []
            poly = reduced
    return poly


def _cleared(inverse: Atom, top: int, power: int) -> Poly:
    """(1/b)^power, multiplied by b^top."""
    return inverse.args[0] ** (top - power)
