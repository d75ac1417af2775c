# sevi-edu exercise: recursive_step, version 1
"""Chapter 9, The recursive step size: derive it.

On a weakly sharp problem, a step of size γ turns a bound e on the mean squared error into

    e_next = (1 − αγ/M)·e + qγ².

At the start e = 4M², because X lies in a ball of radius M. Be greedy: at every step, take
the γ that makes e_next as small as possible.

Task. Write the first greedy step, and the rule that gives each greedy step from the one
before. The surprise is that the rule needs neither e nor q.

Hint. The best γ is a fixed multiple of e. So write e and e_next in terms of the steps.

Marking. The grader runs your steps on random constants, with q ≥ 2α², and keeps track of e.
At each step, no slightly longer or shorter one may give a smaller e_next.

Afterwards. Plot t·γₜ. What does it tend to, and how long does that take when q is large?
"""


def first_step(alpha: float, M: float, q: float) -> float:
    """γ₀."""
    raise NotImplementedError


def next_step(gamma: float, alpha: float, M: float) -> float:
    """γₜ₊₁, given that gamma is γₜ."""
    raise NotImplementedError
