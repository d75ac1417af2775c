"""Small tables for a terminal and for a notebook."""

import html
import textwrap
from collections.abc import Sequence

WIDTH = 80


def as_text(rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns, of which the last one wraps."""
    widths = [max(len(row[i]) for row in rows) + 2 for i in range(len(rows[0]) - 1)]
    lines = []
    for *cells, last in rows:
        start = "".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True))
        width = max(WIDTH, len(start) + 20)
        lines.append(
            textwrap.fill(last, width, initial_indent=start, subsequent_indent=" " * len(start))
        )
    return "\n".join(lines)


def as_html(rows: Sequence[Sequence[str]], *, heading: bool = False) -> str:
    def cell(words: str, is_label: bool) -> str:
        tag = "th" if is_label else "td"
        return f'<{tag} style="text-align: left">{html.escape(words)}</{tag}>'

    lines = (
        "".join(cell(words, i == 0 if heading else j == 0) for j, words in enumerate(row))
        for i, row in enumerate(rows)
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
