"""Whether a cell is a name, or a payoff gone wrong."""

import re
from collections.abc import Sequence

from sevi_edu.formats.numerals import is_numeral

_MISSING = re.compile(
    r"[-+−]?(?:nan|inf|infinity)|n\.?/?a\.?|<na>|null|none|nil|missing|true|false|err:.*"
    r"|#n/a|#[a-z/0]++[!?]",
    re.IGNORECASE,
)
# Digits with the letters that are mistaken for them, as in "1O" or "l.5".
_MISTYPED = re.compile(r"[OolI]|(?=.*[0-9])[-+−.,/0-9OolIeE]++")
_TWO_LETTERS = re.compile(r"[^\W\d_]{2}|[^\W\d\x00-\u2e7f]")
_PAIR = re.compile(r"\(?[-+−]?[0-9./]++ ?[,;] ?[-+−]?[0-9./]++\)?")
_CORNER = re.compile(
    r"#|id|index|no\.?|rows?|names?|labels?|strateg(?:y|ies|ie)|actions?|payoffs?|unnamed: 0"
    r"|[^\\]++\\[^\\]++|(?:rows?|p1|player 1) ?(?:/|vs\.?) ?(?:col(?:umn)?s?|p2|player 2)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(?:grand )?totals?|sum|row[ _]?min\w*+|col(?:umn)?[ _]?max\w*+", re.IGNORECASE
)


def is_word(cell: str) -> bool:
    """Text that no slip of the finger makes out of a number."""
    return bool(_TWO_LETTERS.search(cell)) and is_name(cell)


def is_name(cell: str) -> bool:
    """A word, or something shorter such as "A" or "R1"."""
    if _MISSING.fullmatch(cell) or _MISTYPED.fullmatch(cell):
        return False
    return cell[:1].isalpha() or bool(_TWO_LETTERS.search(cell))


def are_labels(cells: Sequence[str]) -> bool:
    """Labels beyond doubt. A lone one has no others to vouch for it, so it must be a word."""
    if any(map(is_numeral, cells)):
        return False
    return is_word(cells[0]) if len(cells) == 1 else any(map(is_name, cells))


def is_corner(cell: str) -> bool:
    """What people write in the corner, such as "Strategy" or "Row\\Column"."""
    return bool(_CORNER.fullmatch(cell))


def is_summary(cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(cell))


def advice_on_pair(cell: str) -> str:
    """Textbooks print both players' payoffs in a cell."""
    pair = _PAIR.fullmatch(cell) and not is_numeral(cell)
    return "; give the row player's payoff alone" if pair else ""


def count_up(cells: Sequence[str], starts: Sequence[int] = (0, 1)) -> bool:
    return any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in starts)
