"""exp, log and real powers, and the mean value inequality, which compares sums with integrals."""

from sevi_edu.lemmas.kernel.substitution import put
from sevi_edu.lemmas.kernel.terms import ProofError, Sort, Symbol, Term, as_term, make, unnamed
from sevi_edu.lemmas.kernel.theorem import Theorem, _derive


def exp_of_sum(a: Term, b: Term) -> Theorem:
    return _derive(make("eq", make("exp", a + b), make("exp", a) * make("exp", b)))


def exp_tangent(a: Term) -> Theorem:
    """1 + a ≤ exp a, with equality at 0 alone."""
    exp, at_zero = make("exp", a), make("eq", a, 0)
    touches = make("implies", at_zero, make("eq", exp, 1))
    return _derive(make("and", touches, make("or", at_zero, 1 + a < exp)))


def exp_of_log(a: Term) -> Theorem:
    return _derive(make("implies", a > 0, make("eq", make("exp", make("log", a)), a)))


def real_power(base: Term, exponent: Term) -> Theorem:
    value = make("exp", exponent * make("log", base))
    return _derive(make("implies", base > 0, make("eq", base**exponent, value)))


def next_power(base: Term, k: Term) -> Theorem:
    if k.sort is not Sort.NATURAL:
        raise ProofError("the exponent must be a natural number")
    return _derive(make("eq", base ** (k + 1), base * base**k))


def mean_value(f: Term, s: Symbol, a: Term, b: Term, least: Term) -> Theorem:
    """If a ≤ b, and f′ exists and is at least `least` on [a, b], then f rises that fast."""
    if s.sort is not Sort.REAL or s in a.free | b.free | least.free:
        raise ProofError(f"{s.name} must be a real variable that the limits do not mention")
    smooth: list[Term] = []
    steep = derivative(f, s, smooth) >= least
    everywhere = make("implies", make("and", a <= s(), s() <= b), make("and", *smooth, steep))
    premise = make("and", a <= b, make("forall", everywhere, data=s))
    return _derive(make("implies", premise, least * (b - a) <= put(f, s, b) - put(f, s, a)))


def derivative(f: Term, s: Symbol, smooth: list[Term]) -> Term:
    """df/ds, wherever the conditions that it appends to `smooth` hold."""
    f = unnamed(f)
    if s not in f.free or f == s():
        return as_term(int(f == s()))
    if f.op in ("add", "sub", "neg", "mul", "div", "pow", "sqrt", "exp", "log"):
        a, b = f.args[0], f.args[-1]
        slopes = [derivative(argument, s, smooth) for argument in f.args]
        da, db = slopes[0], slopes[-1]
        match f.op:
            case "add" | "sub" | "neg":
                return make(f.op, *slopes)
            case "mul":
                return da * b + a * db
            case "div":
                smooth.append(make("not", make("eq", b, 0)))
                return da / b if s not in b.free else (da * b - a * db) / (b * b)
            case "exp":
                return f * da
            case "pow" if b.op == "number" and b.sort is Sort.NATURAL and b.data > 0:
                return b * a ** int(b.data - 1) * da
        smooth.append(a > 0)
        if f.op == "pow":
            return b * a ** (b - 1) * da + (f * make("log", a) * db if s in b.free else 0)
        return da / (2 * f if f.op == "sqrt" else a)
    raise ProofError(f"{f.op} has no derivative here")
