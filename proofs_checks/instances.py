"""Random problems that meet the paper's assumptions by construction, with valid constants."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import sevi_edu as sevi
from sevi_edu.lemmas import Draw

Array = np.ndarray[Any, np.dtype[np.float64]]
MAX_DIMENSION = 20
NOISES = ("none", "Gaussian", "bounded", "heavy-tailed", "rare and large", "state-dependent")
RARE = 0.02


def convex_set(draw: Draw, n: int) -> sevi.FeasibleSet:
    kind = draw.choice(("box", "ball", "simplex", "product") if n > 1 else ("box", "ball"))
    size = draw.scale(0.1, 10)
    offset = size * draw.choice((0, 1)) * draw.array(n)
    if kind == "box":
        half = size * (1.05 + draw.array(n)) / 2
        return sevi.Box(offset - half, offset + half)
    if kind == "ball":
        return sevi.Ball(offset / math.sqrt(n), size)
    if kind == "simplex":
        return sevi.Simplex(n, size)
    split = draw.integer(1, n - 1)
    return sevi.Product(convex_set(draw, split), convex_set(draw, n - split))


def point_near(draw: Draw, X: sevi.FeasibleSet) -> Array:
    """A point inside X or outside it."""
    return X.center + X.radius * draw.scale(0.3, 10) * draw.array(X.n)


def point_in(draw: Draw, X: sevi.FeasibleSet) -> Array:
    return X.project(point_near(draw, X))


def monotone_matrix(draw: Draw, n: int) -> Array:
    """Skew, symmetric of low rank, or both, with norm at most 1."""
    factor, twist = draw.array(n, draw.integer(1, n)), draw.array(n, n)
    symmetric, skew = draw.choice(((1, 1), (1, 0), (0, 1), (0, 0)))
    A: Array = symmetric * factor @ factor.T + skew * (twist - twist.T)
    return A / max(float(np.linalg.norm(A, 2)), 1.0)


@dataclass(frozen=True, kw_only=True)
class Instance:
    """F(x) = b + Au + jump·step(u) + cubic·u³ with u = x − solution, coordinate by coordinate.

    `step` is the sign function if `ramp` is 0, and else rises from −1 to 1 over [−ramp, ramp].
    """

    X: sevi.FeasibleSet
    solution: Array
    A: Array
    b: Array
    jump: float
    ramp: float
    cubic: float
    noise: str
    nu: float
    alpha: float | None = None

    def F(self, x: Array) -> Array:
        u = x - self.solution
        step = np.clip(u / self.ramp, -1, 1) if self.ramp else np.sign(u)
        value: Array = self.b + u @ self.A.T + self.jump * step + self.cubic * u * u * u
        return value

    def smoothed(self, x: Array, epsilon: float) -> Array:
        """The mean of F over the cube of side ε about x, in closed form."""
        u = x - self.solution
        rise = self._step_integral(u + epsilon / 2) - self._step_integral(u - epsilon / 2)
        curved = self.cubic * (u**3 + u * epsilon**2 / 4)
        value: Array = self.b + u @ self.A.T + self.jump * rise / epsilon + curved
        return value

    def _step_integral(self, u: Array) -> Array:
        size = np.abs(u)
        if not self.ramp:
            return size
        return np.where(size < self.ramp, u * u / (2 * self.ramp), size - self.ramp / 2)

    def C(self, epsilon: float) -> float:
        """A bound on ‖F‖ over X^ε, term by term."""
        X, root_n = self.X, math.sqrt(self.X.n)
        reach = float(np.linalg.norm(X.center - self.solution)) + X.radius + root_n * epsilon / 2
        linear = float(np.linalg.norm(self.b) + np.linalg.norm(self.A, 2) * reach)
        return max(linear + self.jump * root_n + self.cubic * reach**3, 1e-6)

    def oracle(self, x: Array, rng: np.random.Generator) -> Array:
        """F plus noise of mean 0 whose mean square is at most ν²."""
        value = self.F(x)
        if self.noise == "none":
            return value
        w: Any
        if self.noise == "bounded":
            w = math.sqrt(3) * rng.uniform(-1, 1, x.shape)
        elif self.noise == "heavy-tailed":
            w = math.sqrt(3 / 5) * rng.standard_t(5, x.shape)
        elif self.noise == "rare and large":
            w = ((rng.random(x.shape) < RARE) - RARE) / math.sqrt(RARE * (1 - RARE))
        else:
            w = rng.standard_normal(x.shape) * (np.cos(x) if self.noise == "state-dependent" else 1)
        sample: Array = value + self.nu / math.sqrt(self.X.n) * w
        return sample

    def problem(self, epsilon: float) -> sevi.Problem:
        constants: dict[str, Any] = {"C": self.C(epsilon), "nu": self.nu, "alpha": self.alpha}
        return sevi.Problem(self.X, self.F, self.oracle, batched=True, epsilon=epsilon, **constants)

    def __str__(self) -> str:
        shape = "nonsmooth" if self.jump else "smooth"
        return f"{shape} map on a {type(self.X).__name__}, n = {self.X.n}, noise: {self.noise}"


def dimension(draw: Draw) -> int:
    # Bounds are tightest in low dimensions, so those come up more often.
    return draw.integer(1, draw.choice((2, 5, MAX_DIMENSION)))


def monotone_instance(draw: Draw) -> Instance:
    """Its solution is any point of X, where −F is an outward normal."""
    X = convex_set(draw, dimension(draw))
    size, target = draw.scale(0.1, 10), point_near(draw, X)
    solution = X.project(target)
    # A steady push, in which C is nearly attained everywhere, is what strains the bounds most.
    push = draw.choice((1, 30))
    instance = Instance(
        X=X,
        solution=solution,
        A=size / X.radius * monotone_matrix(draw, X.n),
        b=push * size / X.radius * (solution - target),
        jump=size * draw.choice((0, 1)),
        ramp=X.radius * draw.choice((0, 0.01)),
        cubic=size / X.radius**3 * draw.choice((0, 0, 0.2)),
        noise="none",
        nu=0.0,
    )
    return _with_noise(draw, instance, size * draw.scale(0.03, 30))


def sharp_instance(draw: Draw) -> Instance:
    """Continuous, strictly monotone and weakly sharp, with its solution at a vertex.

    Boxes have few coordinates, because α/C falls like 1/√n on them and runs then take long.
    """
    n, size = dimension(draw), draw.scale(0.2, 1)
    sides = draw.integer(0, 1) if n > 3 else n
    corner, length = n - sides, draw.scale(0.3, 3)
    factors: list[sevi.FeasibleSet] = [sevi.Box(np.zeros(sides), length)] if sides else []
    solution, b = np.zeros(n), np.full(n, size)
    if corner:
        # On a simplex, ‖x − vertex‖ is at most √2 times the mass that left the vertex.
        factors.append(sevi.Simplex(corner, length))
        solution[sides], b[sides], b[sides + 1 :] = length, -math.sqrt(2) * size, 0
    X = sevi.Product(*factors) if len(factors) > 1 else factors[0]
    instance = Instance(
        X=X,
        solution=solution,
        A=0.03 * size / X.radius * (monotone_matrix(draw, n) + np.eye(n)),
        b=b,
        jump=0.1 * size / math.sqrt(n) * draw.choice((0, 1)),
        ramp=0.01 * length,
        cubic=0.0,
        noise="none",
        nu=0.0,
        alpha=size,
    )
    return _with_noise(draw, instance, size * draw.scale(0.1, 2))


def _with_noise(draw: Draw, instance: Instance, nu: float) -> Instance:
    noise = draw.choice(NOISES)
    return replace(instance, noise=noise, nu=0.0 if noise == "none" else nu)
