"""The `sevi` command. `options` reads the arguments, and one module serves each command."""

import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from sevi_edu.cli import options

INTERRUPTED, PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page lacks the Greek letters
            stream.reconfigure(errors="backslashreplace")
    arguments = options.read(sys.argv[1:] if argv is None else argv)

    def tell(kind: str, message: object) -> None:
        from sevi_edu.cli.terminal import printable

        print(f"sevi {arguments.command}: {kind}: {printable(str(message))}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell("warning", message)
            status: int = importlib.import_module(f"{__name__}.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes it again
        return PIPE_CLOSED
    except (ValueError, OSError) as error:
        tell("error", error)
        return options.BAD_INPUT
    except KeyboardInterrupt:
        print(f"sevi {arguments.command}: interrupted", file=sys.stderr)
        return INTERRUPTED
    return status
