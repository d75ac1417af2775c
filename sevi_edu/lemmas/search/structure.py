"""The shape of a statement: its comparisons, the variables that it defines, and its true rank."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from sevi_edu.lemmas.kernel.algebra import slack
from sevi_edu.lemmas.kernel.normal import Atom, Poly, normal
from sevi_edu.lemmas.kernel.terms import Sort, Symbol, Term, unnamed
from sevi_edu.lemmas.search.linear import echelon

TRANSCENDENTAL = ("exp", "log", "pow")


def conjuncts(formula: Term) -> list[Term]:
    formula = unnamed(formula)
    return (
        [c for part in formula.args for c in conjuncts(part)] if formula.op == "and" else [formula]
    )


def variables(formulas: Iterable[Term]) -> list[Symbol]:
    return sorted(frozenset[Symbol]().union(*(f.free for f in formulas)), key=lambda s: s.name)


def has_vectors(term: Term) -> bool:
    return any(symbol.sort is Sort.VECTOR for symbol in term.free)


def atoms(formulas: Iterable[Term]) -> list[Atom]:
    """The scalar atoms of the formulas, with those nested inside others."""

    def inside(poly: Poly) -> Iterator[Atom]:
        for atom in poly.atoms:
            yield atom
            for argument in atom.args if atom.op != "dot" else ():
                yield from inside(argument)

    comparisons = (p for formula in formulas for p in formula.walk() if p.op in ("le", "lt", "eq"))
    return sorted({atom for part in comparisons for atom in inside(normal(slack(part)))})


def solved(equation: Term) -> tuple[Symbol, Term, Fraction] | None:
    """(v, value, c), if the equation a = b has b − a = c·(value − v) and no v in the value."""
    if equation.op != "eq":
        return None
    left, right = equation.args
    difference = normal(right - left)
    # A lone variable on one side is what the equation is meant to define.
    lone = [side.data for side in (left, right) if side.op == "symbol"]
    for symbol in [*lone, *variables([equation])]:
        own = normal(symbol())
        c = -difference.get(next(iter(own)), Fraction(0))
        rest = difference + Poly.of(c) * own
        if c and symbol not in rest.term.free:
            if symbol in lone:
                value = right if left == symbol() else left
                if symbol not in value.free:
                    return symbol, value, c
            value = (Poly.of(1 / c) * rest).term
            return symbol, Term("zero") if symbol.sort is Sort.VECTOR and not rest else value, c
    return None


class Span:
    """The vectors often occur only in a few combinations, such as x − y.

    `shrink` sets all but one variable of each to zero, which loses nothing: `grow` undoes it.
    """

    def __init__(self, formulas: Sequence[Term]) -> None:
        names = [symbol for symbol in variables(formulas) if symbol.sort is Sort.VECTOR]
        rows: list[dict[int, Fraction]] = []
        for vector in _vector_arguments(formulas):
            by_factor: dict[tuple[Atom, ...], dict[int, Fraction]] = {}
            for monomial, c in normal(vector).items():
                (atom,) = (a for a in monomial if a.term.sort is Sort.VECTOR)
                factor = tuple(a for a in monomial if a != atom)
                by_factor.setdefault(factor, {})[names.index(atom.term.data)] = c
            rows += by_factor.values()
        reduced = echelon(rows)
        self.basis = [names[pivot]() for pivot in sorted(reduced)]
        self.shrink = {s: Term("zero") for i, s in enumerate(names) if i not in reduced}
        self.grow = {
            names[pivot]: sum(
                (Poly.of(c) * normal(names[i]()) for i, c in row.items()), Poly()
            ).term
            for pivot, row in reduced.items()
        }


def _vector_arguments(formulas: Sequence[Term]) -> Iterator[Term]:
    for part in (part for formula in formulas for part in formula.walk()):
        if part.op in ("dot", "norm"):
            yield from part.args
        elif part.op == "eq" and part.args[0].sort is Sort.VECTOR:
            yield part.args[1] - part.args[0]
