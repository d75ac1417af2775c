# sevi-edu exercise: sharpness, version 1
"""Chapter 8, Weak sharpness: measure how sharp a corner is.

A problem with one solution x* is weakly sharp, with modulus α > 0, if

    ⟨F(x*), x − x*⟩ ≥ α·‖x − x*‖   for every x in X.

The larger α is, the harder F presses the iterates into the corner, and the faster they arrive.

Let X be the triangle with corners (0, 0), (4, 3) and (5, 12), and let

    F(x) = (3 + x₁ + x₂, 1 − x₁ + x₂).

F is strongly monotone, and the solution is x* = (0, 0).

Task. Find the largest α.

Hint. Draw X and F(x*). Along a ray from x*, both sides grow in proportion, so only the
direction matters. Which direction into X makes the widest angle with F(x*)?

Marking. The checker must prove the inequality with your α, and refute it with a slightly
larger one. Give an integer, or a fraction such as Fraction(7, 3).

Afterwards. Why is α ≤ ‖F(x*)‖? Why can x* not lie in the interior of X?
"""

from fractions import Fraction  # noqa: F401

ALPHA = ...
