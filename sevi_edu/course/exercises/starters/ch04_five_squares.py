# sevi-edu exercise: five_squares, version 1
"""Chapter 4, The one-step bound: split a sum of five vectors unevenly.

The proof of Lemma 3 writes the difference of two oracle calls as a drift d plus four errors,
and gives each of the five the same weight:

    ‖d + e₁ + e₂ + e₃ + e₄‖² ≤ 5‖d‖² + 5(‖e₁‖² + ‖e₂‖² + ‖e₃‖² + ‖e₄‖²).

The weight on ‖d‖² is what limits the step size. Repairing Lemma 1 doubles the bound on ‖d‖,
which halves the step. A weight of 5/4 would win the printed step size back, at a price.

Task. Find the price: the smallest K for which, in every dimension,

    ‖d + e₁ + e₂ + e₃ + e₄‖² ≤ (5/4)‖d‖² + K(‖e₁‖² + ‖e₂‖² + ‖e₃‖² + ‖e₄‖²).

Hint. Start with two vectors: for which a and b is ‖u + v‖² ≤ a‖u‖² + b‖v‖² always true?

Marking. The checker must prove the inequality with your K, and refute it with a slightly
smaller one. Give an integer, or a fraction such as Fraction(7, 3).
"""

from fractions import Fraction  # noqa: F401

K = ...
