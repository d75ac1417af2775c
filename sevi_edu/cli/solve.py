"""Solve a problem from the gallery."""

import argparse
from typing import TYPE_CHECKING, Any

from sevi_edu._arrays import norm, show
from sevi_edu.cli import options
from sevi_edu.methods import defaults
from sevi_edu.problems.gallery import GALLERY
from sevi_edu.problems.games import MatrixGame
from sevi_edu.solver import solve

if TYPE_CHECKING:
    from sevi_edu import Solution

ITERATIONS = 30_000
METHODS = {
    "smoothed-extragradient": lambda problem: None,
    "theorem1": defaults.within_theorem1,
    "theorem2": defaults.within_theorem2,
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help=f"one of {', '.join(GALLERY)}")
    parser.add_argument("--list", action="store_true", help="describe the gallery")
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="smoothed-extragradient",
        metavar="M",
        help="smoothed-extragradient (default) scales the steps to the problem; theorem1 and"
        " theorem2 take the cautious steps that those theorems cover",
    )
    parser.add_argument(
        "--iterations",
        type=options.whole_number(1),
        default=ITERATIONS,
        metavar="N",
        help=f"the most steps to take (default: {ITERATIONS})",
    )
    parser.add_argument(
        "--tol", type=options.positive_number, metavar="T", help="stop once the gap is at most T"
    )
    options.add_seed(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from sevi_edu.cli.terminal import Page, print_json, progress_console

    if arguments.list:
        descriptions = {name: example.description for name, example in GALLERY.items()}
        print_json({"gallery": descriptions}) if arguments.json else Page().rows(
            descriptions.items()
        )
        return 0
    if arguments.name not in GALLERY:
        cause = (
            "name a problem"
            if arguments.name is None
            else f"no problem is called {arguments.name!r}"
        )
        raise ValueError(f"{cause}: choose from {', '.join(GALLERY)}")
    problem = GALLERY[arguments.name].build()
    method = METHODS[arguments.method](problem)
    with progress_console().status(f"Solving {arguments.name}"):
        solution = solve(
            problem, method, iterations=arguments.iterations, tol=arguments.tol, seed=arguments.seed
        )
    print_json(_as_json(solution)) if arguments.json else Page().rows(_as_rows(solution))
    return 0


def _as_json(solution: "Solution") -> dict[str, Any]:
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


def _as_rows(solution: "Solution") -> list[tuple[str, str]]:
    report, known = _as_json(solution), solution.problem.solution
    lower, upper = f"{report['gap_lower']:.3g}", f"{report['gap']:.3g}"
    rows = [("status", f"{solution.status}, after {solution.iterations} iterations")]
    rows += [(name, show(report[name])) for name in (("row", "column") if "row" in report else "x")]
    rows += [("value", f"{report['value']:.6g}")] if "value" in report else []
    rows += [("gap", upper if lower == upper else f"between {lower} and {upper}")]
    if known is not None:
        rows += [("error", f"{norm(solution.x - known):.3g} from the known solution")]
    return [*rows, ("method", repr(solution.method)), ("guarantee", solution.guarantee.reason)]
