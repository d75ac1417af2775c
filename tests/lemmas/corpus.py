"""Standard inequalities of first-order optimisation, each beside a subtly false variant.

The truth values are model-labelled. The kit rechecks each one by a proof or an exact witness.
"""

# ruff: noqa: E501  (one inequality a line)
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    true: bool
    goal: str
    given: tuple[str, ...]
    vectors: str


def pair(name, goal, given="", vectors="", *, spoil):
    """A true case, and the false one that replaces the text spoil[0] by spoil[1] in it."""
    text = f"{goal};{given}"
    assert text.count(spoil[0]) == 1, name
    for true, version in ((True, text), (False, text.replace(*spoil))):
        conclusion, *hypotheses = filter(None, map(str.strip, version.split(";")))
        yield Case(name if true else f"{name}-spoilt", true, conclusion, tuple(hypotheses), vectors)


PROJECTIONS = "dot(p-u, q-p) >= 0; dot(q-v, p-q) >= 0"
SMOOTH_CONVEX = "(mu+L)*dot(g,x) >= mu*L*norm(x)^2 + norm(g)^2; 0 < mu < L"

# fmt: off
CORPUS = [case for cases in (
    pair("young", "2*dot(x,y) <= c*norm(x)^2 + norm(y)^2/c", "c > 0", "x,y", spoil=("c > 0", "c != 0")),
    pair("peter-paul", "norm(x+y)^2 <= (1+c)*norm(x)^2 + (1+1/c)*norm(y)^2", "c > 0", "x,y", spoil=("1+1/c", "1+0.99/c")),
    pair("two-terms", "norm(x+y)^2 <= 2*(norm(x)^2 + norm(y)^2)", "", "x,y", spoil=("2*(", "1.999999999999*(")),
    pair("five-terms", "norm(a+b+c+d+e)^2 <= 5*(norm(a)^2+norm(b)^2+norm(c)^2+norm(d)^2+norm(e)^2)", "", "a,b,c,d,e", spoil=("5*(", "4.99*(")),
    pair("cauchy-schwarz", "abs(dot(x,y)) <= norm(x)*norm(y)", "", "x,y", spoil=("<=", "<")),
    pair("cauchy-schwarz-squared", "dot(x,y)^2 <= norm(x)^2*norm(y)^2", "", "x,y", spoil=("<=", "==")),
    pair("triangle", "norm(x-z) <= norm(x-y) + norm(y-z)", "", "x,y,z", spoil=("+ norm", "+ 0.999*norm")),
    pair("reverse-triangle", "abs(norm(x) - norm(y)) <= norm(x-y)", "", "x,y", spoil=("<=", ">=")),
    pair("three-lengths", "norm(x+y+z) <= norm(x) + norm(y) + norm(z)", "", "x,y,z", spoil=("+ norm(z)", "+ norm(z)^2")),
    pair("three-points", "2*dot(a-b, c-a) == norm(b-c)^2 - norm(a-b)^2 - norm(a-c)^2", "", "a,b,c", spoil=("c-a", "a-c")),
    pair("convex-square", "norm(t*x+(1-t)*y)^2 <= t*norm(x)^2 + (1-t)*norm(y)^2", "0 <= t <= 1", "x,y", spoil=("t <= 1", "t <= 1.001")),
    pair("convex-norm", "norm(t*x+(1-t)*y) <= t*norm(x) + (1-t)*norm(y)", "0 <= t <= 1", "x,y", spoil=("0 <= t", "-0.01 <= t")),
    pair("firmly-nonexpansive", "norm(p-q)^2 <= dot(p-q, u-v)", PROJECTIONS, "p,q,u,v", spoil=("<= dot", "<= 0.99*dot")),
    pair("nonexpansive", "norm(p-q) <= norm(u-v)", PROJECTIONS, "p,q,u,v", spoil=("q-v, p-q", "q-v, q-p")),
    pair("reflection", "norm((2*p-u) - (2*q-v)) <= norm(u-v)", PROJECTIONS, "p,q,u,v", spoil=("(2*p-u) - (2*q-v)", "2.01*(p-q) - (u-v)")),
    pair("projected-step", "norm(p-z)^2 <= norm(x-z)^2 - 2*a*dot(g,x-z) + a^2*norm(g)^2", "dot(p-x+a*g, z-p) >= 0", "p,x,z,g", spoil=("+ a^2", "+ 0.9*a^2")),
    pair("cocoercive-lipschitz", "norm(u) <= L*norm(x)", "dot(u,x) >= norm(u)^2/L; L > 0", "u,x", spoil=("^2/L", "^2/(1.01*L)")),
    pair("strong-growth", "norm(u) >= mu*norm(x)", "dot(u,x) >= mu*norm(x)^2; mu > 0", "u,x", spoil=(">= mu*norm(x);", ">= mu^2*norm(x);")),
    pair("gradient-step", "norm(x-a*g)^2 <= norm(x)^2", "dot(g,x) >= norm(g)^2/L; L > 0; 0 < a <= 2/L", "x,g", spoil=("a <= 2/L", "a <= 2.01/L")),
    pair("forward-step", "norm(x-y-a*(u-v))^2 <= (1-2*a*mu+a^2*L^2)*norm(x-y)^2", "dot(u-v,x-y) >= mu*norm(x-y)^2; norm(u-v) <= L*norm(x-y); a > 0; 0 < mu <= L", "x,y,u,v", spoil=("a^2*L^2", "a^2*L*mu")),
    pair("optimal-step", "norm(x - 2/(mu+L)*g) <= (L-mu)/(L+mu)*norm(x)", SMOOTH_CONVEX, "x,g", spoil=("(L-mu)/", "0.99*(L-mu)/")),
    pair("short-step", "norm(x-a*g)^2 <= (1-a*mu)^2*norm(x)^2", f"{SMOOTH_CONVEX}; 0 < a <= 2/(mu+L)", "x,g", spoil=("2/(mu+L)", "2/L")),
    pair("sufficient-decrease", "fy <= fx - a/2*norm(g)^2", "fy <= fx + dot(g,y-x) + L/2*norm(y-x)^2; y == x - a*g; L > 0; 0 < a <= 1/L", "x,y,g", spoil=("1/L", "1.05/L")),
    pair("polyak-lojasiewicz", "fx - fs <= norm(g)^2/(2*mu)", "fs >= fx + dot(g,s-x) + mu/2*norm(s-x)^2; mu > 0", "g,s,x", spoil=("(2*mu)", "(2.02*mu)")),
    pair("resolvent", "norm(p) <= norm(x)/(1+a*mu)", "x == p + a*u; dot(u,p) >= mu*norm(p)^2; a > 0; mu > 0", "x,p,u", spoil=("(1+a*mu)", "(1+a*mu)^2")),
    pair("averaged-map", "norm((1-t)*x+t*y)^2 <= norm(x)^2 - t*(1-t)*norm(x-y)^2", "norm(y) <= norm(x); 0 < t < 1", "x,y", spoil=("t*(1-t)", "t*(1-t^2)")),
    pair("extragradient", "norm(p-s)^2 <= norm(x-s)^2 - (1-a^2*L^2)*norm(y-x)^2", "dot(y-x+a*u, p-y) >= 0; dot(p-x+a*v, s-p) >= 0; dot(v,y-s) >= 0; norm(u-v) <= L*norm(x-y); a > 0; L > 0", "x,y,p,s,u,v", spoil=("1-a^2", "1-0.9*a^2")),
    pair("proximal-gradient", "Fp - Fz <= L/2*(norm(x-z)^2 - norm(p-z)^2)", "Fp == fp + hp; Fz == fz + hz; fp <= fx + dot(g,p-x) + L/2*norm(p-x)^2; fz >= fx + dot(g,z-x); hz >= hp + dot(L*(x-p)-g, z-p); L > 0", "x,z,p,g", spoil=("<= L/2*(", "<= L/3*(")),
    pair("bounded-product", "dot(g, x-y) <= 2*C*M", "norm(g) <= C; norm(x) <= M; norm(y) <= M", "g,x,y", spoil=("2*C", "1.99*C")),
    pair("three-unit-vectors", "dot(x,y) + dot(y,z) + dot(x,z) >= -3/2", "norm(x) == 1; norm(y) == 1; norm(z) == 1", "x,y,z", spoil=("-3/2", "-1.49")),
    pair("bessel", "dot(v,x)^2 + dot(v,y)^2 <= norm(v)^2", "norm(x) == 1; norm(y) == 1; dot(x,y) == 0", "v,x,y", spoil=("<=", ">=")),
    pair("step-recursion", "g*(1-g) <= 1/(t+1)", "0 < g <= 1/t; t >= 1", spoil=("(t+1)", "(t+2.1)")),
    pair("root-telescope", "1/sqrt(t+1) <= 2*(sqrt(t+1) - sqrt(t))", "t >= 0", spoil=("2*(", "1.9999*(")),
    pair("adagrad", "b/sqrt(a+b) <= 2*(sqrt(a+b) - sqrt(a))", "a >= 0; b > 0", spoil=("b/sqrt(a+b)", "b/sqrt(a+b/5)")),
    pair("fista", "s >= t + 1/2", "s^2 - s == t^2; s > 0; t >= 1", spoil=("1/2", "0.501")),
    pair("best-step", "A/a + B*a >= 2*sqrt(A*B)", "A > 0; B > 0; a > 0", spoil=(">= 2*sqrt(A*B)", "> 2*sqrt(A*B)")),
    pair("self-bounding", "x <= b + sqrt(c)", "x^2 <= b*x + c; b >= 0; c >= 0", spoil=("b + sqrt(c)", "max(b, sqrt(c))")),
    pair("irrational-point", "x^4 - 4*x^2 + 4 >= 0", spoil=(">=", ">")),
    pair("far-away", "1000000*x^2 <= x^3 + 1e18", "x >= 0", spoil=("1e18", "1e17")),
    pair("clipping", "abs(max(0,min(1,x)) - max(0,min(1,y))) <= abs(x-y)", spoil=("abs(x-y)", "(x-y)^2")),
    pair("linear-rate", "1 - x <= exp(-x)", spoil=("exp(-x)", "exp(-1.001*x)")),
    pair("log-bound", "x/(1+x) <= log(1+x) <= x", "x > -1", spoil=("<= x;", "<= 0.999999*x;")),
    pair("exp-quadratic", "exp(-x) <= 1 - x + x^2/2", "x >= 0", spoil=("x^2/2", "x^2/2.01")),
    pair("relative-entropy", "p*log(p/q) >= p - q", "p > 0; q > 0", spoil=("p - q", "abs(p - q)")),
    pair("harmonic", "1/(t+1) <= log(t+1) - log(t)", "t > 0", spoil=("1/(t+1)", "1/(t+0.49)")),
    pair("fenchel", "x*y <= x*log(x) - x + exp(y)", "x > 0", spoil=("exp(y)", "0.99*exp(y)")),
    pair("concave-power", "(k+1)^p - k^p <= p*k^(p-1)", "k >= 1; 0 < p < 1", spoil=("p < 1", "p < 1.1")),
    pair("pinsker", "p*log(p/q) + (1-p)*log((1-p)/(1-q)) >= 2*(p-q)^2", "0 < p < 1; 0 < q < 1", spoil=("2*(", "2.01*(")),
    pair("log-two", "log(2) > 0.6931", spoil=("0.6931", "0.6932")),
    pair("slow-logarithm", "log(x) <= sqrt(x)", "x > 0", spoil=("sqrt(x)", "1000")),
) for case in cases]
# fmt: on
