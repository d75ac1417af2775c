"""Whole problems, schedules, and single steps of the extragradient method."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.lemmas.generators.draw import Draw
from sevi_edu.lemmas.generators.maps import Map, matrix, monotone_map
from sevi_edu.lemmas.generators.noises import Noise, noise
from sevi_edu.lemmas.generators.shapes import convex_set, dimension, point
from sevi_edu.methods import SmoothedExtragradient, Step
from sevi_edu.problems import Problem
from sevi_edu.schedules import InverseSqrt, Recursive, Schedule, Tabulated
from sevi_edu.sets import Box, FeasibleSet, Product, Simplex

SCHEDULES = ("constant", "inverse-sqrt", "recursive", "decreasing")
TINY = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    """A monotone problem on X, with its solution at the map's center.

    C bounds ‖F‖ on X enlarged by a cube of side `epsilon`. `alpha` is its weak sharpness, if any.
    """

    X: FeasibleSet
    F: Map
    noise: Noise
    epsilon: float
    alpha: float | None = None

    @property
    def n(self) -> int:
        return self.X.n

    @property
    def solution(self) -> Array:
        return self.F.center

    @property
    def M(self) -> float:
        return self.X.max_norm

    @cached_property
    def C(self) -> float:
        return max(self.F.bound(self.X, self.epsilon), TINY)

    @property
    def nu(self) -> float:
        return self.noise.nu

    @cached_property
    def cube(self) -> Box:
        """Where the smoothing shifts lie."""
        return Box(np.full(self.n, -self.epsilon / 2), self.epsilon / 2)

    def oracle(self, x: Array, rng: np.random.Generator) -> Array:
        value: Array = self.F(x)
        return value + self.noise.sample(rng, value.size // self.n).reshape(value.shape)

    @cached_property
    def problem(self) -> Problem:
        """The case as the solver takes it."""
        return Problem(
            self.X, self.F, self.oracle, batched=True, C=self.C, nu=self.nu,
            epsilon=self.epsilon, alpha=self.alpha, solution=self.solution,
        )  # fmt: skip


def monotone_case(draw: Draw, n: int | None = None, kind: str | None = None) -> Case:
    """A problem with a map of that kind, solved inside X or where F points inwards."""
    X = convex_set(draw, n)
    F = monotone_map(draw, X.n, kind or draw.choice(("nonsmooth", None)))
    target = point(draw, X, draw.choice(("inside", "outside")))
    solution = X.project(target)
    # A steady push, under which C is nearly attained everywhere, strains many bounds the most.
    push = draw.scale(0.1, 100) * (solution - target) / X.radius
    F = replace(F, center=solution, b=np.where(np.abs(push) > 1e-12, push, 0.0))
    return Case(X=X, F=F, noise=noise(draw, X.n), epsilon=X.radius * draw.scale(0.03, 1))


def sharp_case(draw: Draw, n: int | None = None) -> Case:
    """A continuous, strictly monotone and weakly sharp problem, solved at a vertex.

    It keeps α/C large, since the recursive schedule needs about n·(C/α)² steps to do anything.
    """
    n = dimension(draw, n)
    alpha, length = draw.scale(0.01, 1), draw.scale(0.3, 3)
    sides = draw.integer(0, 1) if n > 3 else n
    factors: list[FeasibleSet] = [Box(np.zeros(sides), length)] if sides else []
    solution, b = np.zeros(n), np.full(n, alpha)
    if sides < n:
        # On a simplex, ‖x − vertex‖ is at most √2 times the mass that has left the vertex.
        factors.append(Simplex(n - sides, length))
        solution[sides], b[sides], b[sides + 1 :] = length, -math.sqrt(2) * alpha, 0
    X = Product(*factors) if len(factors) > 1 else factors[0]
    A = np.eye(n) + matrix(
        draw, n, symmetric=draw.choice((False, True)), skew=draw.choice((False, True))
    )
    jump = 0.1 * alpha / math.sqrt(n) * draw.choice((0, 1))
    F = Map(center=solution, b=b, A=0.03 * alpha / X.radius * A, jump=jump, ramp=0.01 * length)
    return Case(X=X, F=F, noise=noise(draw, n), epsilon=X.max_norm / math.sqrt(n), alpha=alpha)


def schedule(draw: Draw, kind: str | None = None) -> Schedule:
    """Steps that never increase: "constant", "inverse-sqrt", "recursive" or "decreasing"."""
    kind = draw.kind(kind, SCHEDULES)
    if kind == "recursive":
        sizes = {name: draw.scale(0.01, 100) for name in ("alpha", "M", "C", "nu")}
        n = dimension(draw)
        beta = Recursive(**sizes, n=n).beta_limit * draw.scale(1.001, 10)
        return Recursive(**sizes, n=n, beta=beta)
    gamma, epsilon = draw.scale(1e-3, 10), draw.scale(1e-3, 10)
    if kind == "inverse-sqrt":
        return InverseSqrt(gamma, epsilon)
    shrink = (
        np.cumprod(np.append(1, 1 - 0.9 * np.abs(draw.array(8)))) if kind == "decreasing" else 1
    )
    return Tabulated(gamma * shrink, epsilon * shrink)


def step(draw: Draw, case: Case, longest: float | None = None) -> Step:
    """One step on the case, of size at most `longest`, with any shifts and any values of noise."""
    X, epsilon = case.X, case.epsilon
    gamma = (X.radius / case.C if longest is None else longest) * draw.scale(0.01, 1)
    x = X.project(case.solution + draw.scale(0.1, 30) * epsilon * draw.array(X.n))
    z_prime, z = epsilon / 2 * draw.array(2, X.n)
    w_prime, w = case.C * draw.scale(0.01, 100) * draw.array(2, X.n)
    method = SmoothedExtragradient(Tabulated(gamma, epsilon))
    return method.replay(case.problem, x, z_prime=z_prime, z=z, w_prime=w_prime, w=w)
