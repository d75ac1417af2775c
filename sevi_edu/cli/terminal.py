"""Printing for people. Text is never read as markup, so a user's words appear as typed."""

import json
import re
from collections.abc import Iterable
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.table import Table
from rich.text import Text

WIDEST = 100
GLUE = "\N{OPEN BOX}"  # stands in for a space while a line is wrapped
COLOURS = {
    "proved": "green",
    "refuted": "red",
    "tested": "cyan",
    "cited": "blue",
    "unknown": "yellow",
}


def printable(words: str) -> str:
    """The text with terminal control characters made visible."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], words)


def styled(words: object, style: str = "") -> Text:
    return Text(printable(str(words)), style=style)


def unbroken(words: str) -> str:
    """The text with its short formulas, such as r < 1, held on one line."""
    return re.sub(r" ([≤≥<>=+−]) ", rf"{GLUE}\1{GLUE}", words)


def listed(items: Iterable[str]) -> str:
    """The items in one paragraph, with each short one held on one line."""
    return "; ".join(item.replace(" ", GLUE) if len(item) <= 32 else item for item in items)


def verdict_text(verdict: str) -> Text:
    return styled(verdict, f"bold {COLOURS[verdict]}")


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


class Page:
    def __init__(self) -> None:
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._console.width = max(40, min(self._console.width, WIDEST))

    def line(self, *parts: Text | str, indent: int = 0) -> None:
        self.rows([[Text.assemble(*map(_as_text, parts))]], indent=indent)

    def heading(self, title: str) -> None:
        self.blank()
        self.line(styled(title, "bold"))

    def blank(self) -> None:
        print()

    def rows(
        self, rows: Iterable[Iterable[Text | str]], *, indent: int = 0, widths: Iterable[int] = ()
    ) -> None:
        """Aligned columns. Cells wrap, and nothing is cut off."""
        cells = [[_as_text(cell) for cell in row] for row in rows]
        if not cells:
            return
        table = Table.grid(padding=(0, 2, 0, 0))
        widest = list(widths) or [
            max(row[i].cell_len for row in cells) for i in range(len(cells[0]) - 1)
        ]
        for width in widest:
            table.add_column(width=min(width, self._console.width * 2 // 5), overflow="fold")
        table.add_column(overflow="fold")
        for row in cells:
            table.add_row(*row)
        with self._console.capture() as captured:
            self._console.print(table, width=self._console.width - indent)
        for line in captured.get().splitlines():
            print((" " * indent + line.replace(GLUE, " ")).rstrip())


def _as_text(cell: Text | str) -> Text:
    return cell if isinstance(cell, Text) else styled(cell)


def counting_bar() -> Progress:
    """A bar for counted work. It goes to standard error, and shows only on a terminal."""
    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False)
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
