"""Proving inequalities in exp, log and powers: by tangents, or by the sign of a derivative."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations

from sevi_edu.lemmas.kernel import calculus
from sevi_edu.lemmas.kernel.algebra import slack
from sevi_edu.lemmas.kernel.normal import key, normal
from sevi_edu.lemmas.kernel.substitution import put
from sevi_edu.lemmas.kernel.terms import ProofError, Sort, Symbol, Term, as_term
from sevi_edu.lemmas.notation import text
from sevi_edu.lemmas.proofs import facts as library
from sevi_edu.lemmas.proofs.fact import Fact
from sevi_edu.lemmas.search.context import Context, follows
from sevi_edu.lemmas.search.squares import tidy
from sevi_edu.lemmas.search.structure import TRANSCENDENTAL, atoms, variables
from sevi_edu.lemmas.syntax import all_of, exp, implies, log, sqrt

DEEPEST = 4


def is_transcendental(formulas: list[Term]) -> bool:
    return any(atom.op in TRANSCENDENTAL for atom in atoms(formulas))


def prove(context: Context, name: str, goal: Term) -> Fact | None:
    if (fact := _by_tangents(context, name, goal, rich=True)) is not None:
        return fact
    for depth in range(1, DEEPEST + 1):
        if (fact := _by_slope(context, name, goal, depth)) is not None:
            return fact
    return None


def _by_tangents(context: Context, name: str, goal: Term, *, rich: bool = False) -> Fact | None:
    formulas = [goal, *(fact.formula for fact in context.facts)]
    powers = [library.real_power(*a.term.args) for a in atoms(formulas) if a.op == "pow"]
    found = atoms([*formulas, *(fact.formula for fact in powers)])
    exponents = [atom.term.args[0] for atom in found if atom.op == "exp"]
    arguments = [atom.term.args[0] for atom in found if atom.op == "log"]
    basic = [*powers, *map(library.exp_tangent, exponents), *map(library.log_tangent, arguments)]
    basic += [library.exp_monotone(*pair) for pair in combinations(exponents, 2)]
    basic += [library.log_monotone(*pair) for pair in combinations(arguments, 2)]
    groups = _further(exponents, arguments) if rich else []
    for extra in ([], *groups):
        if context.left > 0 and (fact := context.derive(name, goal, *basic, *extra, seconds=0.3)):
            return fact
    return None


def _further(exponents: list[Term], arguments: list[Term]) -> Iterator[list[Fact]]:
    """Groups of facts to try one at a time, since z3 slows quickly with each new unknown."""
    if exponents:
        zero = library.exp_tangent(0)
        yield [
            zero,
            *(f for a in exponents for f in (library.exp_of_sum(a, -a), library.exp_tangent(-a))),
        ]
    for group in (
        [library.exp_of_sum(a, b) for a, b in combinations(exponents, 2)]
        + [library.exp_of_sum(a, a) for a in exponents],
        [
            f
            for a, b in permutations(exponents, 2)
            for f in (library.exp_of_sum(a, b - a), library.exp_tangent(b - a))
        ],
        [f for a, b in permutations(arguments, 2) for f in _ratio(a, b)],
        [library.log_of_product(a, b) for a, b in combinations(arguments, 2)]
        + [library.log_of_product(a, a) for a in arguments],
        [f for a in arguments for f in _root(a)],
        [
            f
            for a in arguments
            for b in exponents
            for f in (library.exp_of_log(a), library.exp_monotone(log(a), b))
        ],
        [
            f
            for a in arguments
            for b in exponents
            for f in (library.log_of_exp(b), library.log_monotone(a, exp(b)))
        ],
    ):
        if group:
            yield group


def _ratio(a: Term, b: Term) -> list[Fact]:
    return [
        library.log_of_product(a / b, b),
        library.log_monotone(a / b * b, a),
        library.log_tangent(a / b),
    ]


def _root(a: Term) -> list[Fact]:
    root = sqrt(a)
    return [
        library.log_of_product(root, root),
        library.log_monotone(root * root, a),
        library.log_tangent(root),
    ]


def _by_slope(
    context: Context, name: str, goal: Term, depth: int, only: Symbol | None = None
) -> Fact | None:
    """The slack is at least its value at an anchor, if it grows with the distance from there."""
    if goal.op not in ("le", "lt"):
        return None
    f = slack(goal)
    names = [symbol for symbol in variables([goal]) if symbol.sort is Sort.REAL]
    for x in names if only is None else [only]:
        for anchor in _anchors(context, x, names):
            if context.left < 0:
                return None
            there = put(goal, x, anchor)
            start = _by_tangents(context, f"at {x.name} = {text(anchor)}", there)
            if (
                start is None
                and only is None
                and any(a.op in TRANSCENDENTAL for a in atoms([there]))
            ):
                start = _by_tangents(
                    context.within(0.5), f"at {x.name} = {text(anchor)}", there, rich=True
                )
            sides: list[Fact] = []
            for sign in (1, -1) if start is not None else ():
                if (side := _one_side(context, f, x, anchor, sign, depth)) is None:
                    break
                sides.append(side)
            if start is not None and len(sides) == 2:
                with suppress(ProofError):
                    return context.proof._by_z3(name, goal, [start, *sides])
    return None


def _anchors(context: Context, x: Symbol, names: list[Symbol]) -> list[Term]:
    """0, 1, the other variables, and the bounds that the facts put on x."""
    anchors = [as_term(0), as_term(1), *(other() for other in names if other != x)]
    for fact in context.facts:
        if fact.formula.op in ("le", "lt") and x() in fact.formula.args:
            anchors += [side for side in fact.formula.args if x not in side.free]
    return list({key(anchor): anchor for anchor in anchors}.values())


def _one_side(
    context: Context, f: Term, x: Symbol, anchor: Term, sign: int, depth: int
) -> Fact | None:
    """If x is on that side of the anchor, or at it, then f(anchor) ≤ f(x)."""
    proof, (a, b) = context.proof, (anchor, x()) if sign > 0 else (x(), anchor)
    side = "above" if sign > 0 else "below"
    if follows(b <= a, context.facts) and (sign < 0 or follows(b < a, context.facts)):
        return context.derive(
            f"{x.name} is not {side} {text(anchor)}", b <= a if sign < 0 else b < a
        )
    s = Symbol(f"{x.name}′", Sort.REAL)
    while any(s in formula.free for formula in (f, *(fact.formula for fact in context.facts))):
        s = Symbol(f"{s.name}′", Sort.REAL)
    try:
        rule = calculus.mean_value(put(f if sign > 0 else -f, x, s()), s, a, b, as_term(0))
    except ProofError:
        return None
    everywhere = rule.conclusion.args[0].args[1]
    between, (*smooth, steep) = everywhere.args[0].args[0], everywhere.args[0].args[1].args
    with proof.suppose(between) as inside:
        inner = context.knowing(inside[0], inside[1])
        domain = _by_tangents(inner, "it is differentiable", all_of(*smooth)) if smooth else inside
        rising = tidy(normal(steep.args[1])) >= 0
        slope = domain and _by_tangents(
            inner, f"the slope {side} {text(anchor)}", rising, rich=depth == 1
        )
        if domain and not slope and depth > 1:
            slope = _by_slope(inner, f"the slope {side} {text(anchor)}", rising, depth - 1, only=s)
    if not domain or not slope:
        return None
    parts = [domain[i] for i in range(len(smooth))]
    covered = proof.have("on the whole interval", everywhere, [*parts, slope])
    claim = implies(a <= b, put(f, x, anchor) <= f)
    return proof._by_z3("so it grows", claim, [Fact(rule, "mean value inequality"), covered])
