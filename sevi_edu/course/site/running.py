"""Running a page: its Python blocks in order, and the {{ expressions }} in its prose."""

import ast
import io
import re
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from typing import Any

import matplotlib
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sevi_edu.course.figures import Picture, describe, show
from sevi_edu.course.site.markup import escape
from sevi_edu.course.site.source import Block, PageError, Prose, split

EXPRESSION = re.compile(r"\{\{ (?P<code>.+?)(?::(?P<format>[+,.\d]*[defg%]))? \}\}", re.DOTALL)


@dataclass(frozen=True)
class Ran:
    """A Python block, with what it printed and drew."""

    block: Block
    printed: str
    pictures: tuple[Picture, ...]


Part = Prose | Block | Ran


def run_page(source: str, page: str, helpers: Mapping[str, object]) -> list[Part]:
    """The page's parts, with every result filled in.

    Each page starts with no names. The `helpers` are visible to its prose and not to its blocks,
    which must also run in a notebook.
    """
    names: dict[str, Any] = {"__name__": "__main__"}
    parts: list[Part] = []
    pyplot.switch_backend("agg")
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        for part in split(source, page):
            if isinstance(part, Prose):
                parts.append(_fill(part, page, {**helpers, **names}))
            elif part.language == "python":
                with _blaming(page, part.line):
                    parts.append(_run(part, page, names))
            else:
                parts.append(part)
    return parts


def _fill(prose: Prose, page: str, names: dict[str, Any]) -> Prose:
    def line_of(found: re.Match[str]) -> int:
        return prose.line + found.string.count("\n", 0, found.start())

    def value(found: re.Match[str]) -> str:
        with _blaming(page, line_of(found)):
            result = eval(f"({found['code']})", names)  # noqa: S307 - a page is its author's code
            if found["format"]:
                return escape(re.sub(r"^-", "−", format(result, found["format"])))
            return escape(result)

    if slip := re.search(r"\{\{ ?[A-Za-z_]+[.(]", EXPRESSION.sub(_blank, prose.text)):
        raise PageError(page, line_of(slip), "write an expression as {{ this }}, with both spaces")
    return replace(prose, text=EXPRESSION.sub(value, prose.text))


def _blank(found: re.Match[str]) -> str:
    return "\n" * found[0].count("\n")


def _run(block: Block, page: str, names: dict[str, Any]) -> Ran:
    """As in a notebook, the value of a closing expression is shown."""
    tree = ast.parse("\n" * (block.line - 1) + block.code, page)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    value = None
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(tree, page, "exec"), names)
        if isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), page, "eval"), names)  # noqa: S307
        value = value.figure if isinstance(value, Axes) else value
        if value is not None and not isinstance(value, Picture | Figure):
            print(repr(value))
    drawn = [value] if isinstance(value, Figure) else []
    drawn += [figure for figure in map(pyplot.figure, pyplot.get_fignums()) if figure is not value]
    pyplot.close("all")
    pictures = [value] if isinstance(value, Picture) else [show(f, describe(f)) for f in drawn]
    return Ran(block, printed.getvalue().rstrip(), tuple(pictures))


@contextmanager
def _blaming(page: str, line: int) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:  # even sys.exit(0) leaves the page unfinished
        pyplot.close("all")
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == page and frame.lineno]
        problem = f"{type(error).__name__}: {error}".rstrip(": ")
        raise PageError(page, lines[-1] if lines else line, problem) from error
