"""A payoff matrix in delimited text."""

from sevi_edu.formats.game import Game
from sevi_edu.formats.source import Source
from sevi_edu.formats.table.frame import Table
from sevi_edu.formats.table.labels import take_labels
from sevi_edu.formats.table.payoffs import read_payoffs
from sevi_edu.formats.table.rows import split_rows


def read_table(source: Source, decimal: str | None, labels: str | None) -> Game:
    table = Table(source, *split_rows(source, decimal))
    rows, columns = take_labels(table, labels)
    payoff = read_payoffs(table, rows is not None, decimal)
    return Game(payoff, rows, columns, table.title())
