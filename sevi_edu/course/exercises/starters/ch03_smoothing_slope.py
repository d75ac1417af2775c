# sevi-edu exercise: smoothing_slope, version 1
"""Chapter 3, Random smoothing: break the printed constant of Lemma 1.

On the line, smoothing replaces F by its mean over a window of width ε:

    Fε(x) = the mean of F on [x − ε/2, x + ε/2].

Lemma 1, as printed, says that if |F| ≤ C everywhere then

    |Fε(x) − Fε(y)| ≤ (C/ε)·|x − y|.

A map with a jump breaks this, and the repair has 2C/ε. Is the jump to blame?

Task. Give a continuous monotone F, a width ε and two points x ≠ y at which

    |Fε(x) − Fε(y)| = (2C/ε)·|x − y|,   where C > 0 is the largest |F|.

So the printed constant fails for continuous maps too, and the repair cannot be improved.

Describe F by its knots (u, F(u)), from left to right. F is linear between knots, and constant
beyond the first and the last. For example, [(0, 1), (2, 5)] rises from 1 to 5, so C = 5.

Hint. Differentiate Fε. Only two values of F appear.

Marking. Fε is computed exactly, so use integers and fractions: Fraction(1, 3), not 1/3.
"""

from fractions import Fraction  # noqa: F401

KNOTS = ...
EPSILON = ...
X = ...
Y = ...
