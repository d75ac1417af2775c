# sevi-edu exercise: referee, version 1
"""Chapter 10, Referee a paper: find the broken step, and refute the lemma.

An imaginary manuscript gives each player in a game a step size of their own. That replaces F
by DF, for a diagonal matrix D, and the convergence proof rests on this:

    Lemma. Let F(x) = Ax be monotone: ⟨x, Ax⟩ ≥ 0 for every x. Let D be diagonal, with
    entries dᵢ > 0. Then DF is monotone too.

    Proof. Let m be the least dᵢ. For every x,

        ⟨x, DAx⟩ = Σ dᵢ·xᵢ·(Ax)ᵢ       step 1: D is diagonal
                 ≥ m·Σ xᵢ·(Ax)ᵢ        step 2: each dᵢ ≥ m
                 = m·⟨x, Ax⟩           step 3: the definition of the inner product
                 ≥ 0.                  step 4: F is monotone, and m > 0

Task. Write the referee's report. Name the step that is wrong. A broken proof does not make a
lemma false, so also give A, D and x, in two dimensions, that meet the lemma's hypotheses and
break its conclusion.

Marking. Everything is computed exactly, so use integers and fractions: Fraction(1, 3), not
1/3. The step that you name must be false at your own instance.

Afterwards. Suggest a repair. In which inner product is DF monotone?
"""

from fractions import Fraction  # noqa: F401

BROKEN_STEP = ...  # 1, 2, 3 or 4
A = ...  # the rows: [[a11, a12], [a21, a22]]
D = ...  # the diagonal: [d1, d2]
X = ...  # [x1, x2]
