"""What `sevi solve` prints, for programs and for people."""

from typing import Any

import numpy as np

from sevi_edu import Assignment, Solution
from sevi_edu._arrays import Array
from sevi_edu.cli.terminal import listed
from sevi_edu.formats import Game
from sevi_edu.problems.games import MatrixGame

Result = Solution | Assignment

NEGLIGIBLE = 1e-7
MOST_STRATEGIES = 12


def as_json(result: Result, game: Game | None) -> dict[str, Any]:
    shared = {
        "status": result.status,
        "iterations": result.iterations,
        "seed": result.seed,
        "method": type(result.method).__name__,
    }
    details = _network(result) if isinstance(result, Assignment) else _problem(result, game)
    return shared | details | {"x": result.x.tolist()}


def _network(result: Assignment) -> dict[str, Any]:
    return {
        "gap": result.gap,
        "relative_gap": result.relative_gap,
        "objective": result.objective,
        "flows": result.flows.tolist(),
        "costs": result.costs.tolist(),
    }


def _problem(solution: Solution, game: Game | None) -> dict[str, Any]:
    problem, guarantee = solution.problem, solution.guarantee
    document = {
        "gap": solution.gap.upper if solution.gap.certified else None,
        "gap_lower": solution.gap.lower,
        "oracle_calls": solution.oracle_calls,
        "engine": solution.engine,
        "guarantee": {"applies": guarantee.applies, "reason": guarantee.reason},
    }
    if isinstance(problem, MatrixGame):
        row, column = problem.strategies(solution.x)
        document["value"] = float(problem.value(solution.x))
        document |= {"row": row.tolist(), "column": column.tolist()}
        document["row_labels"] = game.rows if game else None
        document["column_labels"] = game.columns if game else None
    return document


def as_rows(result: Result, game: Game | None) -> list[tuple[str, str]]:
    rows = dict(result._summary())
    if isinstance(result, Solution) and isinstance(result.problem, MatrixGame):
        row, column = result.problem.strategies(result.x)
        rows["row"] = _mixture(row, game.rows if game else None)
        rows["column"] = _mixture(column, game.columns if game else None)
    title = [("game", game.title)] if game and game.title else []
    return [*title, *rows.items()]


def _mixture(chances: Array, labels: tuple[str, ...] | None) -> str:
    """The strategies in use, by label or by number. Of very many, the likeliest."""
    used = np.flatnonzero(chances > NEGLIGIBLE)
    shown = np.sort(used[np.argsort(-chances[used], kind="stable")[:MOST_STRATEGIES]])
    parts = [f"{(labels and labels[i]) or i + 1}: {chances[i]:.6g}" for i in shown]
    rest = [f"and {len(used) - len(shown)} more"] if len(used) > len(shown) else []
    return listed(parts + rest)
