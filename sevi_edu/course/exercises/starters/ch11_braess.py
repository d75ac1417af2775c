# sevi-edu exercise: braess, version 1
"""Chapter 11, Case studies: build a road that slows everyone down.

One unit of traffic goes from S to T. A link that carries a flow f takes a time a + b·f.

        A              top      S → A → T
      ↗ │ ↘            bottom   S → B → T
    S   │   T          zigzag   S → A → B → T, once the link AB is built
      ↘ ↓ ↗
        B

Each driver takes a fastest route. So a flow is an equilibrium if no route in use is slower
than another route. Braess's paradox is that building AB can make every journey longer.

Task. Choose (a, b) for each link, with a ≥ 0 and b ≥ 0, and give the equilibria before and
after AB is built. Afterwards,

    all three routes must carry some traffic, and
    the journey must take longer, by a factor of at least 5/4.

Hint. Let two links be quick but prone to congestion, and two be slow but wide. Keep the
network symmetric, and see how the equilibrium moves as you vary the time on AB.

Marking. Both equilibria are checked exactly, so use integers and fractions: Fraction(1, 3),
not 1/3.
"""

from fractions import Fraction  # noqa: F401

SA = ...  # (a, b)
AT = ...
SB = ...
BT = ...
AB = ...
BEFORE = ...  # the shares of traffic: [top, bottom]
AFTER = ...  # [top, bottom, zigzag]
