"""The command line's grammar. It loads no command, so that --help is quick."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from sevi_edu import __version__
from sevi_edu.problems.gallery import GALLERY

PAPER = "proofs_checks"
ITERATIONS = 30_000
METHODS = ("smoothed-extragradient", "theorem1", "theorem2")
BAD_INPUT = 2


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


def _verify(parser: argparse.ArgumentParser) -> None:
    """Compute the verdict on every claim of the paper, or of your own file."""
    add_source(parser)
    parser.add_argument("--only", action="append", metavar="ID", help="this claim; may be repeated")
    add_seed(parser)
    add_json(parser)


def _explain(parser: argparse.ArgumentParser) -> None:
    """Show one claim: its statement, its proof or counterexample, and its repair."""
    parser.add_argument("id", metavar="ID", help="a claim, as `sevi verify` lists it")
    add_source(parser)
    parser.add_argument("--full", action="store_true", help="write out every hypothesis")
    add_seed(parser)


def _check(parser: argparse.ArgumentParser) -> None:
    """Prove or refute an inequality."""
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
        "--dim", type=whole_number(1), metavar="N", help="their dimension (default: any)"
    )
    parser.add_argument(
        "--timeout",
        type=positive_number,
        default=10.0,
        metavar="S",
        help="seconds (default: 10)",
    )
    add_json(parser)


def _solve(parser: argparse.ArgumentParser) -> None:
    """Solve a problem from the gallery."""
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
        type=whole_number(1),
        default=ITERATIONS,
        metavar="N",
        help=f"the most steps to take (default: {ITERATIONS})",
    )
    parser.add_argument(
        "--tol", type=positive_number, metavar="T", help="stop once the gap is at most T"
    )
    add_seed(parser)
    add_json(parser)


def _exercises(parser: argparse.ArgumentParser) -> None:
    """Write the course's starter files. Files that exist are left alone."""
    parser.add_argument("directory", metavar="DIR", help="where to write them")


def _grade(parser: argparse.ArgumentParser) -> None:
    """Mark the exercises in a folder. They are Python code, and are run."""
    parser.add_argument("directory", metavar="DIR", help="the folder that `sevi exercises` wrote")
    parser.add_argument(
        "--only", action="append", metavar="NAME", help="this exercise; may be repeated"
    )
    parser.add_argument(
        "--timeout",
        type=positive_number,
        default=30.0,
        metavar="S",
        help="seconds for each exercise (default: 30)",
    )
    add_seed(parser)
    add_json(parser)


def _protect_minus_signs(argv: Sequence[str]) -> list[str]:
    """Keep argparse from reading "-x<=1" as an option. To it, a word with a space is never one."""
    if list(argv[:1]) != ["check"]:
        return list(argv)
    return [f"{word} " if re.match(r"-[^-].*[<>=≤≥≠]", word) else word for word in argv]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def read(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="sevi", description="Audit a paper, check a lemma, or solve a variational inequality."
    )
    parser.add_argument("--version", action="version", version=f"sevi-edu {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, add in (
        ("verify", _verify),
        ("explain", _explain),
        ("check", _check),
        ("solve", _solve),
        ("exercises", _exercises),
        ("grade", _grade),
    ):
        add(commands.add_parser(name, help=add.__doc__, description=add.__doc__))
    return parser.parse_args(_protect_minus_signs(argv))
