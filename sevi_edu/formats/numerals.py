"""From the text of numbers to their values."""

import contextlib
import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.formats import limits
from sevi_edu.formats.errors import excerpt
from sevi_edu.formats.source import GROUPING_SPACE

_DECIMAL = re.compile(r"[+-]?(?P<digits>[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_FRACTION = re.compile(r"([+-]?[0-9]+) ?/ ?([+-]?[0-9]+)")
_HUGE_EXPONENT = re.compile(r"[eE][+-]?0*[1-9][0-9]{3}")
_GROUPED = re.compile(
    r"[+-]?(?:[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})"
    r"(?:\.[0-9]*)?"
)
# One odd number slows down only its own chunk.
_CHUNK = 10_000
_SWAP_MARKS = str.maketrans(".,", ",.")
_TO_ASCII = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | {"⁄": "/", "’": "'", GROUPING_SPACE: " "}
    | {chr(0xFEE0 + ord(narrow)): narrow for narrow in "0123456789+-.,/"}
)


class NumeralError(ValueError):
    """A text is no acceptable number. `index` is its place among those read together."""

    index = 0


def standard(text: str, decimal: str | None = None) -> str:
    """A number as Python writes it. Only a known decimal mark lets thousands be grouped."""
    if not text.isascii():
        text = text.translate(_TO_ASCII)
    # "1," is a number and a delimiter, so it is left as it is, to be refused.
    if decimal == "," and not text.endswith(","):
        text = text.translate(_SWAP_MARKS)
    if decimal and (grouped := _GROUPED.fullmatch(text)):
        return text.replace(grouped[1] or ",", "")
    return text


def value(text: str, decimal: str | None = None) -> float:
    """An integer, a decimal or a fraction."""
    if len(text) > limits.NUMBER_LENGTH:
        raise NumeralError(
            f"{excerpt(text)} is over the limit of {limits.NUMBER_LENGTH} characters for a number"
        )
    plain = standard(text, decimal)
    if fraction := _FRACTION.fullmatch(plain):
        numerator, denominator = int(fraction[1]), int(fraction[2])
        if not denominator:
            raise NumeralError(f"{excerpt(text)} divides by zero")
        huge = abs(numerator) > int(limits.MAGNITUDE) * abs(denominator)
        result, zero = np.inf if huge else numerator / denominator, not numerator
    elif number := _DECIMAL.fullmatch(plain):
        result, zero = float(plain), not number["digits"].strip("0.")
    else:
        finite = "finite " if plain.lstrip("+-").lower() in ("nan", "inf", "infinity", "∞") else ""
        raise NumeralError(f"{excerpt(text)} is not a {finite}number")
    if abs(result) > limits.MAGNITUDE:
        raise NumeralError(f"{excerpt(text)} is over the limit of {limits.MAGNITUDE:g} in size")
    if not result and (not zero or _HUGE_EXPONENT.search(plain)):
        raise NumeralError(f"{excerpt(text)} has an exponent beyond the range of floats")
    return result


def exact(text: str) -> Fraction:
    """The exact value of a text that `value` accepts."""
    plain = standard(text)
    fraction = _FRACTION.fullmatch(plain)
    return Fraction(int(fraction[1]), int(fraction[2])) if fraction else Fraction(plain)


def last_place(text: str) -> float:
    """The unit of a decimal's last digit: 0.01 for 1.50, and 100 for 1.5e3."""
    digits, _, exponent = text.lower().partition("e")
    return float(f"1e{int(exponent or 0) - len(digits.partition('.')[2])}")


def is_numeral(text: str, decimal: str | None = None) -> bool:
    """Whether the text has the shape of a number, under the given decimal mark or either."""
    return len(text) <= limits.NUMBER_LENGTH and any(
        _DECIMAL.fullmatch(plain) or _FRACTION.fullmatch(plain)
        for plain in (standard(text, mark) for mark in decimal or ".,")
    )


def values(texts: Sequence[str], decimal: str | None = None) -> Array:
    """`value` of each text. A NumeralError carries the index of the first that fails."""
    result, known = np.empty(len(texts)), dict[str, float]()
    for start in range(0, len(texts), _CHUNK):
        chunk = texts[start : start + _CHUNK]
        plain = _plain_values(chunk, decimal)
        if plain is None:
            for text in dict.fromkeys(chunk):
                try:
                    known[text] = known[text] if text in known else value(text, decimal)
                except NumeralError as error:
                    error.index = start + chunk.index(text)
                    raise
        result[start : start + _CHUNK] = [known[t] for t in chunk] if plain is None else plain
    return result


def _plain_values(texts: Sequence[str], decimal: str | None) -> Array | None:
    """The fast path, for texts on which `float` agrees with `value`. Otherwise None."""
    joined = "\n".join(texts).replace("−", "-") + "\n"
    alphabet = b"0123456789eE+-\n" + (decimal or ".").encode()
    if joined.encode().translate(None, alphabet) or ",\n" in joined:
        return None
    if max(map(len, texts)) > limits.NUMBER_LENGTH:
        return None
    with contextlib.suppress(ValueError):
        plain = joined.replace(",", ".").split("\n")
        result = np.fromiter(map(float, plain), np.float64, len(texts))
        extreme = np.flatnonzero((result == 0) | (np.abs(result) > limits.MAGNITUDE))
        for text in {texts[i] for i in extreme.tolist()}:
            value(text, decimal)
        return result
    return None
