"""Which rows and cells of a table are its title, its labels and its payoffs.

A guess is made only where a wrong one could not change the payoffs.
"""

from collections import Counter
from dataclasses import dataclass

from sevi_edu.formats import limits
from sevi_edu.formats.errors import FormatError, counted, excerpt
from sevi_edu.formats.numerals import is_numeral
from sevi_edu.formats.source import Source
from sevi_edu.formats.table import labels as label
from sevi_edu.formats.table.rows import DELIMITERS, TOO_LARGE, Row, payoffs_in


@dataclass(frozen=True)
class Layout:
    """`body` holds the rows of payoffs, all of one length, with their labels if there are any."""

    title: str
    rows: tuple[str, ...] | None
    columns: tuple[str, ...] | None
    body: list[Row]


def find_layout(source: Source, rows: list[Row], delimiter: str, labels: str | None) -> Layout:
    table = _Table(source, rows, delimiter)
    if labels is None:
        header = table.guess_header()
        labelled = table.guess_row_labels(header)
        table.refuse_summaries(header, labelled)
    else:
        labelled = labels in ("rows", "both")
        header = table.take_header(labelled) if labels in ("columns", "both") else None
    return table.layout(header, labelled)


class _Table:
    def __init__(self, source: Source, rows: list[Row], delimiter: str) -> None:
        self._source, self._delimiter = source, delimiter
        widths = Counter(len(row.cells) for row in rows if any(map(is_numeral, row.cells)))
        if not widths:
            cause = f"found no numbers to read as payoffs: {excerpt(rows[-1].text.strip())}"
            raise source.error(rows[-1].line, cause)
        self._width = max(widths, key=lambda width: (widths[width], width))
        end = len(rows)
        while self._is_footnote(rows, end - 1):
            end -= 1
        self._last_is_labelled = not is_numeral(rows[end - 1].cells[0])
        start = next(i for i in range(end) if i == end - 1 or not self._is_text(rows, i))
        self._above, self._body = rows[:start], rows[start:end]

    def take_header(self, labelled: bool) -> Row:
        """The row of column labels, which the user says there is."""
        if self._above and self._body[0].cells[0] and self._fits(self._above[-1], labelled):
            return self._above.pop()
        if len(self._body) == 1:
            raise self._error(self._body[0], "there are no payoffs below these column labels")
        return self._body.pop(0)

    def guess_header(self) -> Row | None:
        if len(self._body) > 1 and self._heads_the_rest(self._body[0]):
            return self._body.pop(0)
        if not self._above:
            self._refuse_column_numbers()
            return None
        row = self._above[-1]
        if self._is_indented_header(row):
            row.cells.insert(0, "")
        if self._fits(row, self._last_is_labelled):
            if self._width == 1 and not label.is_word(row.cells[0]):
                raise self._doubt(row, row.cells[0], "columns")
            return self._above.pop()
        self._refuse_misfit_header(row)
        self._refuse_column_numbers()
        return None

    def guess_row_labels(self, header: Row | None) -> bool:
        if self._width == 1:
            return False
        firsts = [row.cells[0] for row in self._body]
        option = "both" if header else "rows"
        if header and (not header.cells[0] or label.names_the_labels(header.cells[0])):
            if not header.cells[0] or label.count_up(firsts) or label.are_labels(firsts):
                return True
            raise self._doubt_first_column(header)
        numeric = [is_numeral(cell) for cell in firsts]
        if all(numeric):
            if header and len(firsts) > 3 and label.count_up(firsts):
                raise self._doubt_first_column(header)
            return False
        if label.are_labels(firsts) or (header and len(header.cells) == self._width - 1):
            if self._delimiter == " " and len(set(firsts)) < len(firsts):
                cause = "row labels repeat; put quotes round labels that contain spaces"
                raise self._error(self._body[0], cause)
            return True
        if 2 * sum(numeric) < len(numeric) and any(numeric):
            row = self._body[numeric.index(True)]
            raise self._error(
                row,
                f"this row starts with the number {excerpt(row.cells[0])}, but most start with a"
                f" label; give it one, or if that is its label, add --labels {option}",
            )
        row = self._body[numeric.index(False)]
        raise self._doubt(row, row.cells[0], option if header or row != self._body[0] else "")

    def refuse_summaries(self, header: Row | None, labelled: bool) -> None:
        ends = [(self._body[-1], 0)] if labelled else []
        for row, i in ends + ([(header, -1)] if header else []):
            if label.is_summary(row.cells[i]):
                option = "both" if header and labelled else "columns" if header else "rows"
                raise self._error(
                    row,
                    f"{excerpt(row.cells[i])} looks like a summary, not a strategy; delete its"
                    f" {'column' if i else 'row'}, or keep it with --labels {option}",
                )

    def layout(self, header: Row | None, labelled: bool) -> Layout:
        width = self._width - labelled
        if not width:
            raise self._error(self._body[0], "there are no payoffs beside the row labels")
        if max(len(self._body), width) > limits.STRATEGIES or (
            len(self._body) * width > limits.PAYOFFS
        ):
            raise self._error(self._body[-1], TOO_LARGE)
        for row in self._body:
            if len(row.cells) != self._width:
                raise self._ragged(row)
        if header and not self._fits(header, labelled):
            raise self._misfit(header, width)
        for row in self._above:
            # Otherwise the row below these labels would be lost as a title or a second header.
            if not row.cells[0] and sum(map(bool, row.cells)) == self._width - 1 > 1:
                below = next(
                    r for r in [*self._above, header, *self._body] if r and r.line > row.line
                )
                if below.cells[0] and (header or below is not self._body[0]):
                    raise self._error(below, "this row, below the column labels, has no payoffs")
        return Layout(
            title=" ".join(map(self._title, self._above)),
            rows=tuple(row.cells[0] for row in self._body) if labelled else None,
            columns=tuple(header.cells[-width:]) if header else None,
            body=self._body,
        )

    def _is_text(self, rows: list[Row], i: int) -> bool:
        """Whether a row above the payoffs is a title or plain labels."""
        row = rows[i]
        cells = [cell for cell in row.cells if cell]
        if not any(map(label.is_name, cells)):
            return False
        others = DELIMITERS.replace(self._delimiter, "")
        if self._width > 2 and any(payoffs_in(row.text, d) == min(self._width, 40) for d in others):
            return False
        numbers = sum(map(is_numeral, cells))
        if not numbers:
            return True
        # "Table 2, 1987" is a title only if it could not be a row with a slip in it.
        if not any(map(label.is_word, cells)) or not row.cells[0]:
            return False
        if (
            self._delimiter == " "
            and sum(map(label.is_word, cells)) > 1
            and numbers < len(cells) / 2
        ):
            return (
                len(cells) != self._width
                or numbers < self._width - 2
                or numbers == 1 < self._width - 2
            )
        header_follows = not rows[i + 1].cells[0] or not any(map(is_numeral, rows[i + 1].cells))
        return (
            numbers == 1
            and len(row.cells) != self._width
            and (header_follows or not self._last_is_labelled)
        )

    def _is_footnote(self, rows: list[Row], i: int) -> bool:
        """A sentence below the table. A single word might be a label that has lost its payoffs."""
        cells = rows[i].cells
        sentence = " ".join(cells)
        if self._width == 1 or any(map(is_numeral, cells)) or not label.is_word(cells[0]):
            return False
        if len(cells) == self._width or any(payoffs_in(sentence, d) > 2 for d in DELIMITERS):
            return False
        set_apart = rows[i].line > rows[i - 1].line + 1
        return ":" in cells[0] or (set_apart and sentence.count(" ") > 1)

    def _heads_the_rest(self, row: Row) -> bool:
        """Whether a first row that has numbers, or no names, holds the column labels."""
        below = [other.cells[0] for other in self._body[1:]]
        if self._is_indented_header(row) and label.count_up(row.cells):
            row.cells.insert(0, "")
        corner, *rest = row.cells
        if len(row.cells) != self._width or not rest:
            return False
        if corner and not label.names_the_labels(corner):
            return False
        if self._above and self._is_header_row(self._above[-1]):
            return False
        numbered = label.count_up(rest) and label.count_up(below)
        if numbered or (rest == below and len(set(rest)) > 1) or any(map(label.is_name, rest)):
            return True
        if not any(map(is_numeral, below)) and (not corner or label.count_up(rest)):
            return True
        if not corner and not any(map(is_numeral, rest)):
            return True
        raise self._error(
            row,
            ("the first cell is empty" if not corner else f"{excerpt(corner)} is not a number")
            + "; if the first row and column are labels, add --labels both",
        )

    def _is_header_row(self, row: Row) -> bool:
        prose = row.cells[0] and any(map(label.is_word, row.cells))
        return len(row.cells) > 1 and self._fits(row, True) and not prose

    def _is_indented_header(self, row: Row) -> bool:
        """Between spaces, an empty corner shows only as indentation."""
        indented = self._delimiter == " " and row.text[0].isspace()
        return indented and len(row.cells) == self._width - 1

    def _fits(self, header: Row, labelled: bool) -> bool:
        """Over row labels, the corner may be left out, as R writes it."""
        return len(header.cells) in (self._width, self._width - labelled)

    def _refuse_misfit_header(self, row: Row) -> None:
        """Labels of the wrong number show a lost column, so they must not pass as a title."""
        if sum(map(bool, row.cells)) == 1:
            return
        firsts = [other.cells[0] for other in self._body]
        if len(row.cells) == self._width - 1 and len(firsts) > 1 and label.count_up(firsts):
            raise self._doubt_first_column(row, "none")
        prose = self._delimiter == " " or (
            self._delimiter + " " in row.text and self._delimiter + " " not in self._body[0].text
        )
        if not row.cells[0] or not (prose or any(map(is_numeral, row.cells))):
            raise self._misfit(row, self._width - self._last_is_labelled)

    def _refuse_column_numbers(self) -> None:
        """pandas writes 0, 1, 2, … above the payoffs, and without the index leaves no corner."""
        first, *rest = self._body
        if self._width < 2 or not rest or not label.count_up(first.cells, [0]):
            return
        square = len(rest) == self._width > 2
        if square or all("." in cell or "," in cell for cell in rest[0].cells):
            raise self._error(
                first,
                "0, 1, … may be payoffs or column labels; say which with --labels none or"
                " --labels columns",
            )

    def _title(self, row: Row) -> str:
        cells = [cell for cell in row.cells if cell]
        return cells[0] if len(cells) == 1 else row.text.strip(DELIMITERS)

    def _doubt(self, row: Row, cell: str, option: str) -> FormatError:
        fault = f"{excerpt(cell)} is not a number" if cell else "the first cell is empty"
        flag = f"--labels {option}" if option else "--labels rows, columns or both"
        return self._error(row, f"{fault}; correct it, or if it is a label, add {flag}")

    def _doubt_first_column(self, header: Row, otherwise: str = "columns") -> FormatError:
        return self._error(
            header,
            "the numbers in the first column may be row labels or payoffs; say which with"
            f" --labels both or --labels {otherwise}",
        )

    def _misfit(self, header: Row, width: int) -> FormatError:
        count = len(header.cells) - (not header.cells[0])
        return self._error(
            header,
            f"this row has {counted(count, 'label')} for {counted(width, 'column')} of payoffs;"
            " correct it, or if it is a title, start it with '# '",
        )

    def _ragged(self, row: Row) -> FormatError:
        model = (
            next(
                other
                for other in [*self._body, row]
                if len(other.cells) == self._width or other is row and False
            )
            if any(len(o.cells) == self._width for o in self._body)
            else row
        )
        cause = f"this row has {counted(len(row.cells), 'cell')}, but line {model.line} has {self._width:,}"
        if not any(map(is_numeral, row.cells)):
            cause = (
                f"expected payoffs, found {excerpt(row.text.strip())}; start a comment with '# '"
            )
        elif (
            self._delimiter == "," and self._width == 2 and len(row.cells) == 1 or self._width == 1
        ):
            cause += "; if commas mark decimals, add --decimal ,"
        return self._error(row, cause)

    def _error(self, row: Row, cause: str) -> FormatError:
        return self._source.error(row.line, cause)
