"""Prove or refute an inequality."""

import argparse

from sevi_edu.cli import explain
from sevi_edu.cli.terminal import Page, print_json, verdict_text
from sevi_edu.lemmas import Result, check, text

EXIT_CODES = {"proved": 0, "refuted": 1}
NEITHER = 3


def run(arguments: argparse.Namespace) -> int:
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


def _print(result: Result) -> None:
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
