"""Tight inequalities whose equality cases are hidden by a rotation and bad conditioning."""

from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import norm

import sevi_edu as sevi


class Tight(NamedTuple):
    name: str
    sides: Any
    domains: dict

    def claim(self, tightening):
        def sides(**values):
            lhs, rhs = self.sides(**values)
            return lhs, rhs * (1 - tightening)

        return sides


def families(n, condition, scale, rng):
    Q = np.linalg.qr(rng.normal(size=(n, n)))[0]
    spectrum = np.geomspace(1, 1 / condition, n)
    A, root, inverse = (Q * spectrum**power @ Q.T for power in (1, 0.5, -1))
    mu, b = spectrum[-1], Q[:, 0] + Q[:, -1]
    step, rate = 2 / (1 + mu), (1 - mu) / (1 + mu)
    box, ball = sevi.Box(np.full(n, -scale), scale), sevi.Ball(np.zeros(n), scale)
    one, two = {"x": box}, {"x": box, "y": box}
    kantorovich = (1 + mu) ** 2 / (4 * mu)

    def energy(x):
        return x @ A @ x

    yield Tight("largest eigenvalue", lambda x: (x @ inverse @ x, x @ x / mu), one)
    yield Tight("smallest eigenvalue", lambda x: (mu * x @ x, energy(x)), {"x": ball})
    yield Tight("Cauchy–Schwarz", lambda x, y: ((x @ A @ y) ** 2, energy(x) * energy(y)), two)
    yield Tight("dual norm", lambda x: ((b @ x) ** 2, (b @ inverse @ b) * energy(x)), one)
    yield Tight("Young", lambda x, y: (2 * x @ y, energy(x) + y @ inverse @ y), two)
    yield Tight(
        "Kantorovich", lambda x: (energy(x) * (x @ inverse @ x), kantorovich * (x @ x) ** 2), one
    )
    yield Tight("gradient step", lambda x: (norm(x - step * A @ x), rate * norm(x)), one)
    yield Tight("Polyak–Łojasiewicz", lambda x: (mu * energy(x), norm(A @ x) ** 2), one)
    yield Tight("1-norm", lambda x: (norm(root @ x, 1), n**0.5 * norm(root @ x)), one)
    yield Tight("max-norm", lambda x: (norm(root @ x, np.inf), norm(root @ x)), {"x": ball})
    yield Tight("triangle", lambda x, y: (norm(root @ x + y), norm(root @ x) + norm(y)), two)
    yield Tight("cocoercive", lambda x, y: (norm(A @ (x - y)) ** 2, energy(x - y)), two)


def benchmark():
    rng = np.random.default_rng(0)
    settings = [(2, 1e6, 1e-6), (5, 1e4, 1e6), (10, 1e3, 1.0), (20, 1e4, 1e-3), (20, 1e2, 1e3)]
    return [
        tight._replace(name=f"{tight.name}, n = {n}, condition {condition:g}, scale {scale:g}")
        for n, condition, scale in settings
        for tight in families(n, condition, scale, rng)
    ]
