"""From the cells of a table to its payoffs, which takes knowing the decimal mark."""

import itertools
import re

from sevi_edu._arrays import Array
from sevi_edu.formats import numerals
from sevi_edu.formats.errors import FormatError, excerpt
from sevi_edu.formats.source import Source
from sevi_edu.formats.table.layout import Layout

_SPLIT_THOUSANDS = re.compile(r",(?<=[0-9],)0[0-9]{2}(?![0-9])")
_PAIR = re.compile(r"\(?[-+−]?[0-9./]++ ?[,;] ?[-+−]?[0-9./]++\)?")


def read_payoffs(source: Source, layout: Layout, delimiter: str, decimal: str | None) -> Array:
    cells = _Cells(source, layout)
    if decimal is None and delimiter == ",":
        _refuse_split_thousands(source, layout)
    payoffs = cells.read(decimal) if decimal else cells.read_with_either_mark(delimiter)
    return payoffs.reshape(len(layout.body), -1)


def _refuse_split_thousands(source: Source, layout: Layout) -> None:
    for row in layout.body:
        found = _SPLIT_THOUSANDS.search(row.text)
        if found and any(cell.partition(".")[0] == found[0][1:] for cell in row.cells[1:]):
            raise source.error(
                row.line,
                f"the comma in {excerpt(found[0])} seems to lie inside a number; put such numbers"
                " in quotes, or if it separates cells, add --decimal .",
            )


class _Cells:
    def __init__(self, source: Source, layout: Layout) -> None:
        self._source, self._body = source, layout.body
        self._skipped = int(layout.rows is not None)
        self._width = len(layout.body[0].cells) - self._skipped
        rows = (row.cells[self._skipped :] for row in layout.body)
        self._texts = list(itertools.chain.from_iterable(rows))

    def read(self, decimal: str) -> Array:
        try:
            return numerals.values(self._texts, decimal)
        except numerals.NumeralError as error:
            text, cause = self._texts[error.index], str(error)
            if not text:
                cause = "a payoff is missing"
            elif numerals.is_numeral(text) and not numerals.is_numeral(text, decimal):
                cause += f" where {decimal!r} is the decimal mark; use one mark throughout"
            elif _PAIR.fullmatch(text) and not numerals.is_numeral(text):
                cause += "; give the row player's payoff alone"
            raise self._error(error.index, cause) from None

    def read_with_either_mark(self, delimiter: str) -> Array:
        """The first number that only one mark explains decides. 1.234 and 1,234 suit both."""
        joined = "".join(self._texts)
        if "." not in joined and "," not in joined:
            return self.read(".")
        marked = []
        for text in self._texts:
            if "." in text or "," in text:
                marks = [mark for mark in ".," if numerals.is_numeral(text, mark)]
                if len(marks) < 2:
                    return self.read(marks[0] if marks else "," if "," in joined else ".")
                marked.append(text)
                if "," not in text and delimiter == "," and "," not in joined:
                    return self.read(".")
        payoffs = self.read(".")
        # Programs write three decimals. People who write 2.500 beside 750 mean thousands.
        grouped = len(marked) < len(self._texts) and any(text.endswith("0") for text in marked)
        if "," in joined or delimiter == ";" or grouped:
            point, comma = (numerals.value(marked[0], mark) for mark in ".,")
            raise self._error(
                self._texts.index(marked[0]),
                f"{excerpt(marked[0])} is ambiguous: it is {point:g} with --decimal . and"
                f" {comma:g} with --decimal ,",
            )
        return payoffs

    def _error(self, index: int, cause: str) -> FormatError:
        row, column = divmod(index, self._width)
        line = self._body[row].line
        return self._source.error(line, f"in cell {column + self._skipped + 1}, {cause}")
