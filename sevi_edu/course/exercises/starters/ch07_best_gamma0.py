# sevi-edu exercise: best_gamma0, version 1
"""Chapter 7, The 1/√k rate: choose the best first step.

With steps γ₀/√(t + 1), smoothing ε₀/√(t + 1) and weights γʳ, for r < 1, the repaired
Theorem 1 bounds the expected gap after k steps by θ/√k, where

    θ = 4(2 − r)M²/γ₀ + (2 − r)/(1 − r) · (√n·C·ε₀ + γ₀(5.5ν² + 5C²)).

M bounds the points of X, C bounds F, ν² bounds the variance of the noise, and n is the
dimension. A short step pays for the distance from the start, and a long one pays for noise.

Task. Tie the smoothing to the step, ε₀ = β·γ₀, and find the γ₀ > 0 that minimises θ.

Marking. On random constants, no slightly longer or shorter step may give a smaller θ.

Afterwards. Put your γ₀ back into θ. Which r is best now? By what factor does θ grow if γ₀ is
ten times too long, or ten times too short?
"""


def best_gamma0(r: float, beta: float, M: float, C: float, nu: float, n: int) -> float:
    """The minimiser of θ, for r < 1, M > 0, C > 0, beta ≥ 0 and nu ≥ 0."""
    raise NotImplementedError
