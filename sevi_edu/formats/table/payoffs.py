"""From the cells of a table to its payoffs, which takes knowing the decimal mark."""

import itertools
import re

from sevi_edu._arrays import Array
from sevi_edu.formats import limits, numerals
from sevi_edu.formats.errors import FormatError, excerpt
from sevi_edu.formats.table.frame import Table
from sevi_edu.formats.table.names import advice_on_pair
from sevi_edu.formats.table.rows import TOO_LARGE

_EITHER_MARK = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_LAST_GROUP = re.compile(r"0[0-9]{2}(?:[.,][0-9]+)?")


def read_payoffs(table: Table, labelled: bool, decimal: str | None) -> Array:
    shape = len(table.body), table.width - labelled
    if max(shape) > limits.STRATEGIES or shape[0] * shape[1] > limits.PAYOFFS:
        raise table.error(table.body[-1], TOO_LARGE)
    if decimal is None and table.delimiter in ", ":
        _refuse_split_thousands(table)
    cells = _Cells(table, labelled)
    return (cells.read(decimal) if decimal else cells.read_with_either_mark()).reshape(shape)


def _refuse_split_thousands(table: Table) -> None:
    # Starting on a fixed character keeps the search fast.
    suspect = re.compile(table.delimiter + r"(?<=[0-9].)0[0-9]{2}")
    for row in table.body:
        cells = filter(_LAST_GROUP.fullmatch, row.cells[1:]) if suspect.search(row.text) else []
        if cell := next(iter(cells), None):
            raise table.error(
                row,
                f"{excerpt(cell)} looks like the end of a number split at its thousands"
                " separator; remove the separators, or if it is a payoff, add --decimal .",
            )


class _Cells:
    def __init__(self, table: Table, labelled: bool) -> None:
        self._table, self._skipped = table, int(labelled)
        rows = (row.cells[self._skipped :] for row in table.body)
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
            else:
                cause += advice_on_pair(text)
            raise self._error(error.index, cause) from None

    def read_with_either_mark(self) -> Array:
        """The first number that only one mark explains decides. 1.234 and 1,234 suit both."""
        joined, delimiter = "".join(self._texts), self._table.delimiter
        commas = "," in joined
        if not commas and ("." not in joined or delimiter == ","):
            return self.read(".")
        marked = []
        for text in self._texts:
            if "." in text or "," in text:
                if not _EITHER_MARK.fullmatch(numerals.standard(text)):
                    marks = [mark for mark in ".," if numerals.is_numeral(text, mark)]
                    return self.read(marks[0] if marks else "," if commas else ".")
                marked.append(text)
        payoffs = self.read(".")
        # Programs write three decimals. People who write 2.500 beside 750 mean thousands.
        grouped = len(marked) < len(self._texts) and any(text.endswith("0") for text in marked)
        if commas or delimiter == ";" or grouped:
            point, comma = (float(numerals.standard(marked[0], mark)) for mark in ".,")
            raise self._error(
                self._texts.index(marked[0]),
                f"{excerpt(marked[0])} is ambiguous: it is {point:g} with --decimal . and"
                f" {comma:g} with --decimal ,",
            )
        return payoffs

    def _error(self, index: int, cause: str) -> FormatError:
        row, column = divmod(index, self._table.width - self._skipped)
        cell = column + self._skipped + 1
        return self._table.error(self._table.body[row], f"in cell {cell}, {cause}")
