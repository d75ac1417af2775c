"""The command line's grammar. It loads no command, so that --help is quick."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from sevi_edu import __version__, methods
from sevi_edu.engines import ENGINES

PAPER = "proofs_checks"
METHODS = {
    "adaptive-extragradient": methods.AdaptiveExtragradient,
    "adaptive-averaged": methods.AdaptiveAveraged,
    "smoothed-extragradient": methods.SmoothedExtragradient,
    "extragradient": methods.Extragradient,
    "popov": methods.Popov,
    "projected-sa": methods.ProjectedSA,
    "forward-backward-forward": methods.ForwardBackwardForward,
    "forward-reflected-backward": methods.ForwardReflectedBackward,
    "golden-ratio": methods.GoldenRatio,
    "mirror-prox": methods.MirrorProx,
    "accelerated-gradient": methods.AcceleratedGradient,
}
THEOREMS = ("theorem1", "theorem2")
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


def _number(typed: str) -> float:
    try:
        return float(typed)
    except ValueError:
        return math.nan


def positive_number(typed: str) -> float:
    if not 0 < _number(typed) < math.inf:
        raise argparse.ArgumentTypeError(f"{typed!r} is not a positive number")
    return float(typed)


def nonnegative_number(typed: str) -> float:
    if not 0 <= _number(typed) < math.inf:
        raise argparse.ArgumentTypeError(f"{typed!r} is not a number of at least 0")
    return float(typed)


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
    """Solve a game, a road network, or a problem from the gallery."""
    add = parser.add_argument
    add(
        "name",
        nargs="?",
        metavar="NAME | FILE",
        help="a gallery problem, a game as CSV or .nfg, or a TNTP network",
    )
    add("--list", action="store_true", help="show the gallery and the methods")
    add(
        "--method",
        choices=[*METHODS, *THEOREMS],
        metavar="M",
        help="one that --list shows (default: an adaptive one that suits the problem)",
    )
    add("--iterations", type=whole_number(1), metavar="N", help="the most steps to take")
    add(
        "--tol",
        type=positive_number,
        metavar="T",
        help="stop once the gap is at most T; for a network, the relative gap",
    )
    add("--time-limit", type=positive_number, metavar="S", help="stop after S seconds")
    add("--noise", type=nonnegative_number, metavar="S", help="solve from samples with this noise")
    add("--engine", choices=ENGINES, default="auto", help="what runs the method (default: auto)")
    add("--plot", metavar="FILE", help="draw the convergence, as .png, .svg or .pdf")
    add_seed(parser)
    add_json(parser)

    add = parser.add_argument_group("networks").add_argument
    add("--trips", metavar="FILE", help="the network's demand, in TNTP form")
    add(
        "--toll-weight",
        type=nonnegative_number,
        metavar="W",
        help="the time that a toll unit costs",
    )
    add("--distance-weight", type=nonnegative_number, metavar="W", help="likewise, for length")

    add = parser.add_argument_group("tables that are ambiguous").add_argument
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add(
        "--labels", choices=("none", "rows", "columns", "both"), help="which strategies have labels"
    )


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
