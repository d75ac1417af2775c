# sevi-edu exercise: rate_proof, version 1
from sevi_edu.lemmas import for_all, function, naturals, reals

(t,) = naturals("t")
c, q = reals("c q")
e, gamma = (function(name, "natural", returns="real") for name in ("e", "gamma"))


def proof(p):
    def always(name, formula, first, *facts):
        by = [p["the step"](t), *facts]
        return p.induction(name, for_all(t, formula), lambda h: [h, *by], base=[p[first]])(t)

    short = always("short", 2 * c * gamma(t) <= 1, "the first step")
    tied = always("tied", c * e(t) <= q * gamma(t), "the first error", short, p["the error"](t))
    falls = always("falls", c * (t + 1) * gamma(t) <= 1, "the first step")
    return p.have("the rate", p.statement.conclusion, [tied, falls])
