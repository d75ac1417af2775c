"""Whether two players' payoffs have one sum, as far as their printed digits can tell."""

from collections.abc import Sequence

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.formats import numerals

# Printing with %g or %f keeps six digits. A file with only shorter decimals was typed: it is exact.
_ROUNDED_DIGITS = 6
# Rounding may never excuse a difference that matters at the game's own scale.
_LARGEST_SLACK = 1e-5
# Below this size, floats tell any two whole sums apart.
_SAFE_INTEGER = 1e14


def conflict(texts: Sequence[str], payoffs: Array) -> tuple[int, int] | None:
    """Two pairs whose sums differ, or None. `payoffs` has shape (pairs, 2); `texts` is flat."""
    sums = payoffs.sum(axis=1)
    slack = 2 * np.finfo(float).eps * np.abs(payoffs).sum(axis=1)
    found = _disjoint(sums, slack)
    rounded = found and any(map(_is_long, texts))
    if rounded:
        largest = _LARGEST_SLACK * np.abs(payoffs).max()
        # Reading every number's digits is slow, and pointless if no rounding could help.
        found = _disjoint(sums, slack + 2 * largest)
        if not found:
            printed = np.array(list(map(_rounding, texts, payoffs.ravel().tolist())))
            found = _disjoint(sums, slack + np.minimum(printed, largest).reshape(-1, 2).sum(axis=1))
    if not found and (rounded or np.abs(payoffs).max() > _SAFE_INTEGER or "/" in "".join(texts)):
        return _exact_conflict(texts)
    return found


def constant(texts: Sequence[str]) -> float:
    """The common sum. Of the first pairs, the shortest is the least likely to be rounded."""
    pairs = zip(texts[:20_000:2], texts[1:20_000:2], strict=True)
    best = min(pairs, key=lambda pair: (sum(map(_is_long, pair)), len("".join(pair))))
    return float(sum(map(numerals.exact, best)))


def _disjoint(sums: Array, slack: Array) -> tuple[int, int] | None:
    high, low = int((sums - slack).argmax()), int((sums + slack).argmin())
    apart = sums[high] - slack[high] > sums[low] + slack[low]
    return (min(high, low), max(high, low)) if apart else None


def _is_long(text: str) -> bool:
    whole, point, decimals = text.lower().partition("e")[0].partition(".")
    return bool(point) and len(whole.lstrip("+-−0") + decimals) >= _ROUNDED_DIGITS


def _rounding(text: str, value: float) -> float:
    if _is_long(text):
        return numerals.last_place(numerals.standard(text)) / 2
    # %g drops final zeros, so a short number among long ones may be rounded too.
    return 0.0 if "/" in text else 5 * 10.0**-_ROUNDED_DIGITS * abs(value)


def _exact_conflict(texts: Sequence[str]) -> tuple[int, int] | None:
    """Integers and fractions are never rounded, so their sums must agree exactly."""
    ratios = {text: _ratio(text) for text in {text for text in texts if "." not in text}}
    first: tuple[int, int, int] | None = None
    for i, (mine, theirs) in enumerate(zip(texts[::2], texts[1::2], strict=True)):
        if (a := ratios.get(mine)) and (b := ratios.get(theirs)):
            # Cross-multiplying is several times faster than Fraction, which reduces every sum.
            numerator, denominator = a[0] * b[1] + b[0] * a[1], a[1] * b[1]
            first = first or (i, numerator, denominator)
            if numerator * first[2] != first[1] * denominator:
                return first[0], i
    return None


def _ratio(text: str) -> tuple[int, int] | None:
    numerator, _, denominator = numerals.standard(text).partition("/")
    return (int(numerator), int(denominator or 1)) if numerator.lstrip("+-").isdigit() else None
