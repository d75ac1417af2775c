"""Projected stochastic approximation."""

from sevi_edu.methods.base import Method, Run, State


class ProjectedSA(Method):
    """xₜ₊₁ = Π[xₜ − γₜΦ(xₜ)], with one oracle call a step.

    It is a poor choice for games: on a rotation the iterate spirals outwards, and only its
    average converges.
    """

    stable_step = None

    def step(self, s: State, run: Run) -> None:
        s.x = run.project(s.x - run.gamma * run.Phi(s.x))
