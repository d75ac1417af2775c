"""State a claim, and have it proved, refuted or tested. This package knows no particular paper."""

from sevi_edu.lemmas.auditing import Audit
from sevi_edu.lemmas.checking import check
from sevi_edu.lemmas.claims import CheckedStep, Claim, Finding, Result, Verdict
from sevi_edu.lemmas.counterexamples import Counterexample, Refutation
from sevi_edu.lemmas.evaluation import evaluate, to_sympy
from sevi_edu.lemmas.kernel.certify import Statement
from sevi_edu.lemmas.kernel.terms import ProofError, Term
from sevi_edu.lemmas.laws import Finite, Uniform
from sevi_edu.lemmas.loading import load_claims
from sevi_edu.lemmas.notation import latex, text
from sevi_edu.lemmas.parser import ParseError, parse
from sevi_edu.lemmas.proofs import facts
from sevi_edu.lemmas.proofs.fact import Fact, substitute
from sevi_edu.lemmas.proofs.proof import Proof
from sevi_edu.lemmas.syntax import (
    E,
    Function,
    all_of,
    any_of,
    ceil,
    dot,
    equal,
    exists,
    exp,
    for_all,
    function,
    implies,
    known,
    log,
    maximum,
    minimum,
    named,
    naturals,
    negate,
    norm,
    product_over,
    reals,
    sides,
    sqrt,
    sum_over,
    vectors,
)
from sevi_edu.lemmas.trials import Comparison, Draw, RandomTest

__all__ = [
    "Audit",
    "CheckedStep",
    "Claim",
    "Comparison",
    "Counterexample",
    "Draw",
    "E",
    "Fact",
    "Finding",
    "Finite",
    "Function",
    "ParseError",
    "Proof",
    "ProofError",
    "RandomTest",
    "Refutation",
    "Result",
    "Statement",
    "Term",
    "Uniform",
    "Verdict",
    "all_of",
    "any_of",
    "ceil",
    "check",
    "dot",
    "equal",
    "evaluate",
    "exists",
    "exp",
    "facts",
    "for_all",
    "function",
    "implies",
    "known",
    "latex",
    "load_claims",
    "log",
    "maximum",
    "minimum",
    "named",
    "naturals",
    "negate",
    "norm",
    "parse",
    "product_over",
    "reals",
    "sides",
    "sqrt",
    "substitute",
    "sum_over",
    "text",
    "to_sympy",
    "vectors",
]
