"""The demand in a TNTP trips file."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.formats import limits, numerals
from sevi_edu.formats.errors import excerpt
from sevi_edu.formats.tntp.metadata import Metadata

_TOTAL = "TOTAL OD FLOW"
_ORIGIN = re.compile(r"[Oo](?:rigin|RIGIN)[ \t:]*+([^\s;]*+)")
_TOKEN = re.compile(r":|[^\s:;]++")
_MOST_ZONES = 100_000
# A total that is off by more is no slip in the header.
_TOLERATED = 0.01


@dataclass(frozen=True)
class _Block:
    """The entries under one Origin line."""

    origin: float
    destinations: Array
    amounts: Array
    precision: float


def read_trips(file: Metadata, nodes: Array) -> tuple[Array, Array, Array]:
    """Origins, destinations and amounts. `nodes` are the network's, sorted."""
    blocks = list(_blocks(file, nodes))
    origins = np.repeat([b.origin for b in blocks], [len(b.amounts) for b in blocks])
    destinations = np.concatenate([block.destinations for block in blocks])
    amounts = np.concatenate([block.amounts for block in blocks])
    travels = (origins != destinations) & (amounts > 0)
    _check_total(file, blocks, [float(amounts.sum()), float(amounts[travels].sum())])
    if not travels.any():
        raise file.source.error(None, "there is no demand between two different zones")
    return origins[travels], destinations[travels], amounts[travels]


def _blocks(file: Metadata, nodes: Array) -> Iterator[_Block]:
    heads = list(itertools.islice(_ORIGIN.finditer(file.body), _MOST_ZONES + 1))
    if len(heads) > _MOST_ZONES:
        raise file.source.error(None, f"the file is over the limit of {_MOST_ZONES:,} origins")
    if stray := _TOKEN.search(file.body, 0, heads[0].start() if heads else len(file.body)):
        line = file.body.count("\n", 0, stray.start()) + 1
        raise file.source.error(line, f"expected 'Origin' and a zone, found {excerpt(stray[0])}")
    if not heads:
        raise file.source.error(file.source.last_line, "the file ends before its first 'Origin'")
    ends = [head.start() for head in heads[1:]] + [len(file.body)]
    for head, end in zip(heads, ends, strict=True):
        yield _block(file, head, end, nodes)


def _block(file: Metadata, head: re.Match[str], end: int, nodes: Array) -> _Block:
    def line_of(token: int) -> int:
        """Token -1 is the origin."""
        matches = itertools.chain([head], _TOKEN.finditer(file.body, head.end(), end))
        return (
            file.body.count("\n", 0, next(itertools.islice(matches, token + 1, None)).start()) + 1
        )

    (origin,) = file.nodes("origin", [head[1]], lambda _: line_of(-1))
    text = file.body[head.end() : end].replace(":", " : ").replace(";", " ")
    tokens = text.split(maxsplit=3 * _MOST_ZONES)
    if len(tokens) > 3 * _MOST_ZONES:
        cause = f"this origin is over the limit of {_MOST_ZONES:,} destinations"
        raise file.source.error(line_of(-1), cause)
    if len(tokens) % 3 or not tokens[1::3].count(":") == tokens.count(":") == len(tokens) // 3:
        i = next(
            i
            for i in range(0, len(tokens), 3)
            if [token == ":" for token in tokens[i : i + 3]] != [False, True, False]
        )
        found = excerpt(" ".join(tokens[i : i + 3]))
        raise file.source.error(line_of(i), f"expected 'destination : trips;', found {found}")
    destinations = file.nodes("destination", tokens[::3], lambda i: line_of(3 * i))
    amounts = file.amounts("demand", tokens[2::3], lambda i: line_of(3 * i + 2))

    used = np.flatnonzero((amounts > 0) & (destinations != origin))
    zones = np.r_[origin, destinations[used]]
    unknown = nodes[np.minimum(np.searchsorted(nodes, zones), len(nodes) - 1)] != zones
    if used.size and unknown.any():
        i = int(unknown.argmax())
        raise file.source.error(
            line_of(3 * int(used[i - 1]) if i else -1),
            f"zone {zones[i]:.0f} has trips, but no link of the network touches it",
        )
    if amounts.sum() > limits.MAGNITUDE / _MOST_ZONES:
        raise file.source.error(line_of(-1), "this origin's demand is too large to add up")
    longest = max(tokens[2::3], key=len, default="0")
    return _Block(float(origin), destinations, amounts, _precision(longest, file.decimal))


def _precision(text: str, decimal: str | None) -> float:
    plain = numerals.standard(text, decimal or ".")
    return 0.0 if "/" in plain else numerals.last_place(plain)


def _check_total(file: Metadata, blocks: list[_Block], totals: list[float]) -> None:
    """`totals` are with and without the trips inside zones; files count either way."""
    declared = file.amount(_TOTAL)
    unfinished = ";" in file.body and not file.body.rstrip(" \t").endswith((";", "\n"))
    if not declared:
        if unfinished:
            cause = "the last entry lacks its ';', so the file may be cut short"
            raise file.source.error(file.source.last_line, cause)
        return
    difference = min(abs(total - declared) for total in totals)
    if difference <= _rounding(file, blocks) + 1e-9 * declared:
        return
    fault = f"declares {declared:,.10g}, but the trips add up to {totals[0]:,.10g}"
    if totals[0] < declared and (unfinished or _stops_early(blocks)):
        raise file.error(_TOTAL, f"{fault}; the file is cut short, or the tag needs correcting")
    if difference > _TOLERATED * declared:
        raise file.error(_TOTAL, f"{fault}; correct the trips or the tag")
    file.source.warn(file.line(_TOTAL), f"<{_TOTAL}> {fault}; the trips are used as listed")


def _rounding(file: Metadata, blocks: list[_Block]) -> float:
    """How far printing may have moved the total: its own last digit, and the entries' errors."""
    text = file.text(_TOTAL) or "0"
    own = _precision(text, "," if numerals.is_numeral(text, ",") and "." not in text else None)
    entries = sum(np.count_nonzero(block.amounts) for block in blocks)
    finest = min((block.precision for block in blocks if block.amounts.size), default=0.0)
    # Whole numbers of trips are counts, not rounded values.
    return own / 2 + (finest * math.sqrt(entries) if finest < 1 else 0.0)


def _stops_early(blocks: list[_Block]) -> bool:
    """Whether the origins, or the last one's destinations, run through the zones and break off."""
    *earlier, last = blocks
    origins = [block.origin for block in blocks]
    zones = np.unique(np.concatenate([origins, *(block.destinations for block in blocks)]))
    if last.origin < zones[-1]:
        return np.array_equal(origins, zones[: len(origins)])
    full = bool(earlier) and all(zones[-1] in block.destinations[-1:] for block in earlier)
    return full and not np.isin(zones[-2:], last.destinations).any()
