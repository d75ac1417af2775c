"""Options that several commands share."""

import argparse
import math
from collections.abc import Callable

PAPER = "proofs_checks"


def whole_number(least: int) -> Callable[[str], int]:
    def parse(typed: str) -> int:
        try:
            value = int(typed) if typed.isdecimal() else float(typed)
        except ValueError:
            value = math.nan
        if not (value >= least and value % 1 == 0):
            raise argparse.ArgumentTypeError(f"{typed!r} is not a whole number of at least {least}")
        return int(value)

    return parse


def positive_number(typed: str) -> float:
    try:
        value = float(typed)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{typed!r} is not a positive number")
    return value


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        default=PAPER,
        metavar="MODULE | FILE.py",
        help="claims to audit, which is Python code and is run (default: the paper)",
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=whole_number(0), default=0, metavar="N", help="random seed (default: 0)"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")
