"""A payoff matrix in delimited text."""

from sevi_edu.formats.game import Game
from sevi_edu.formats.source import Source
from sevi_edu.formats.table.layout import find_layout
from sevi_edu.formats.table.payoffs import read_payoffs
from sevi_edu.formats.table.rows import split_rows


def read_table(source: Source, decimal: str | None, labels: str | None) -> Game:
    delimiter, rows = split_rows(source, decimal)
    layout = find_layout(source, rows, delimiter, labels)
    payoff = read_payoffs(source, layout, delimiter, decimal)
    return Game(payoff, layout.rows, layout.columns, layout.title)
