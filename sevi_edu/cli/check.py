"""Prove or refute an inequality."""

import argparse
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sevi_edu.cli import explain, options

if TYPE_CHECKING:
    from sevi_edu.lemmas import Result

EXIT_CODES = {"proved": 0, "refuted": 1}
NEITHER = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "goal", metavar="GOAL", help='such as "2*dot(x,y) <= norm(x)^2 + norm(y)^2"'
    )
    parser.add_argument(
        "--given", action="append", default=[], metavar="HYP", help="a hypothesis; may be repeated"
    )
    parser.add_argument(
        "--vectors", action="append", default=[], metavar="x,y", help="the names that are vectors"
    )
    parser.add_argument(
        "--dim", type=options.whole_number(1), metavar="N", help="their dimension (default: any)"
    )
    parser.add_argument(
        "--timeout",
        type=options.positive_number,
        default=10.0,
        metavar="S",
        help="seconds (default: 10)",
    )
    options.add_json(parser)


def protect_minus_signs(argv: Sequence[str]) -> list[str]:
    """Keep argparse from reading "-x<=1" as an option. To it, a word with a space is never one."""
    if list(argv[:1]) != ["check"]:
        return list(argv)
    return [f"{word} " if re.match(r"-[^-].*[<>=≤≥≠]", word) else word for word in argv]


def run(arguments: argparse.Namespace) -> int:
    from sevi_edu.cli.terminal import print_json
    from sevi_edu.lemmas import check, text

    result = check(
        arguments.goal,
        given=arguments.given,
        vectors=",".join(arguments.vectors),
        dim=arguments.dim,
        timeout=arguments.timeout,
    )
    if arguments.json:
        steps = [{"name": s.name, "formula": text(s.formula), "by": s.reason} for s in result.steps]
        document = {
            "verdict": result.verdict,
            "evidence": result.evidence,
            "witness": result.witness,
        }
        print_json(
            document
            | {
                "reason": result.reason,
                "notes": result.notes,
                "contradictory": result.contradictory,
                "steps": steps,
            }
        )
    else:
        _print(result)
    return EXIT_CODES.get(result.verdict, NEITHER)


def _print(result: "Result") -> None:
    from sevi_edu.cli.terminal import Page, verdict_text
    from sevi_edu.lemmas import text

    page, statement = Page(), result.statement
    page.line(verdict_text(result.verdict), f" ({result.evidence})" if result.evidence else "")
    page.line(result.reason)
    page.blank()
    rows = [("goal", statement.conclusion), *statement.given.items()]
    page.rows(([name, text(formula)] for name, formula in rows), indent=2)
    if result.steps:
        page.heading("Proof")
        explain.print_steps(page, result.steps, None)
    for note in result.notes:
        page.blank()
        page.line(f"Note: {note}")
