"""The `sevi` command. Each module parses and prints for one subcommand, and does nothing else."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from sevi_edu import __version__
from sevi_edu.cli import check, explain, solve, verify

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page lacks the Greek letters
            stream.reconfigure(errors="backslashreplace")
    parser = _Parser(
        prog="sevi", description="Audit a paper, check a lemma, or solve a variational inequality."
    )
    parser.add_argument("--version", action="version", version=f"sevi-edu {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for module in (verify, explain, check, solve):
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.configure(command)
    arguments = parser.parse_args(check.protect_minus_signs(sys.argv[1:] if argv is None else argv))
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes it again
        return PIPE_CLOSED
    except (ValueError, OSError) as error:
        from sevi_edu.cli.terminal import printable

        print(f"sevi {arguments.command}: error: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print(f"sevi {arguments.command}: interrupted", file=sys.stderr)
        return INTERRUPTED
    return status
