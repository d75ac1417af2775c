"""The constants that the solver shares with the audit, each written once.

Every function is plain arithmetic, so it serves floats and SymPy expressions alike. The caller
passes √n as `root_n` and √5 as `root_5`, in whichever of the two forms it works with.
"""

from typing import Any

Scalar = Any  # a float, an array or a SymPy expression


def largest_step(epsilon: Scalar, C: Scalar, root_n: Scalar, root_5: Scalar) -> Scalar:
    """The paper's limit on γ for a given ε: ε/(√(5n)·C)."""
    return epsilon / (root_5 * root_n * C)


def noise_constant(C: Scalar, nu: Scalar) -> Scalar:
    """5.5ν² + 5C², from Proposition 1."""
    return 11 * nu * nu / 2 + 5 * C * C


def theta(
    *, r: Scalar, gamma0: Scalar, epsilon0: Scalar, M: Scalar, C: Scalar, nu: Scalar, root_n: Scalar
) -> Scalar:
    """The repaired θ_r of Theorem 1: E G(ȳ_k) ≤ θ_r/√k for r < 1."""
    drift = root_n * C * epsilon0 + gamma0 * noise_constant(C, nu)
    return 4 * (2 - r) * M * M / gamma0 + (2 - r) / (1 - r) * drift


def q(*, alpha: Scalar, beta: Scalar, C: Scalar, nu: Scalar, root_n: Scalar) -> Scalar:
    """The constant q of the recursive schedule."""
    return (
        alpha
        + 2 * C * C * alpha
        + 2 * alpha * nu * nu
        + 2 * (alpha + 1) * beta * root_n * C
        + 5 * (C * C + nu * nu)
    )


def beta_limits(
    *, alpha: Scalar, C: Scalar, nu: Scalar, root_n: Scalar, root_5: Scalar
) -> tuple[Scalar, Scalar]:
    """The two numbers that β must exceed in Theorem 2."""
    return root_5 * root_n * C, (alpha * alpha - 5 * (C * C + nu * nu)) / (2 * root_n * C)


def first_step(*, alpha: Scalar, M: Scalar, q: Scalar) -> Scalar:
    """γ*₀. With βM in place of M it is ε*₀."""
    return 2 * alpha * M / q


def next_step(gamma: Scalar, *, alpha: Scalar, M: Scalar) -> Scalar:
    """γ*ₜ₊₁ from γ*ₜ. With βM in place of M it is ε*ₜ₊₁ from ε*ₜ."""
    return gamma * (1 - alpha * gamma / (2 * M))


def mean_square_constant(*, alpha: Scalar, M: Scalar, q: Scalar) -> Scalar:
    """The constant of Theorem 2(b): E‖xₜ − x*‖² ≤ (4qM²/α²)/t."""
    return 4 * q * M * M / (alpha * alpha)
