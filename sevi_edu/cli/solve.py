"""Solve a problem from the gallery."""

import argparse
from typing import Any

from sevi_edu import Solution
from sevi_edu._arrays import norm, show
from sevi_edu.cli.terminal import Page, print_json, progress_console
from sevi_edu.methods import defaults
from sevi_edu.problems.gallery import GALLERY
from sevi_edu.problems.games import MatrixGame
from sevi_edu.solver import solve

STEPS = {"theorem1": defaults.within_theorem1, "theorem2": defaults.within_theorem2}


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        descriptions = {name: example.description for name, example in GALLERY.items()}
        if arguments.json:
            print_json({"gallery": descriptions})
        else:
            Page().rows(descriptions.items())
        return 0
    if arguments.name not in GALLERY:
        cause = (
            "name a problem"
            if arguments.name is None
            else f"no problem is called {arguments.name!r}"
        )
        raise ValueError(f"{cause}: choose from {', '.join(GALLERY)}")
    problem = GALLERY[arguments.name].build()
    method = STEPS[arguments.method](problem) if arguments.method in STEPS else None
    with progress_console().status(f"Solving {arguments.name}"):
        solution = solve(
            problem, method, iterations=arguments.iterations, tol=arguments.tol, seed=arguments.seed
        )
    if arguments.json:
        print_json(_as_json(solution))
    else:
        Page().rows(_as_rows(solution))
    return 0


def _as_json(solution: Solution) -> dict[str, Any]:
    problem, gap, guarantee = solution.problem, solution.gap, solution.guarantee
    assert gap is not None  # every gallery problem has a mean map
    document = {
        "status": solution.status,
        "gap": gap.upper,
        "gap_lower": gap.lower,
        "x": solution.x.tolist(),
        "iterations": solution.iterations,
        "seed": solution.seed,
        "guarantee": {"applies": guarantee.applies, "reason": guarantee.reason},
    }
    if isinstance(problem, MatrixGame):
        row, column = problem.strategies(solution.x)
        document |= {
            "value": float(problem.value(solution.x)),
            "row": row.tolist(),
            "column": column.tolist(),
        }
    return document


def _as_rows(solution: Solution) -> list[tuple[str, str]]:
    report, known = _as_json(solution), solution.problem.solution
    lower, upper = f"{report['gap_lower']:.3g}", f"{report['gap']:.3g}"
    rows = [("status", f"{solution.status}, after {solution.iterations} iterations")]
    rows += [(name, show(report[name])) for name in (("row", "column") if "row" in report else "x")]
    rows += [("value", f"{report['value']:.6g}")] if "value" in report else []
    rows += [("gap", upper if lower == upper else f"between {lower} and {upper}")]
    if known is not None:
        rows += [("error", f"{norm(solution.x - known):.3g} from the known solution")]
    return [*rows, ("method", repr(solution.method)), ("guarantee", solution.guarantee.reason)]
