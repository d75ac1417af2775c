"""Whether two players' payoffs have one sum, as far as their printed digits can tell."""

from collections.abc import Sequence

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.formats import numerals

# Printing with %g or %f keeps six digits. Shorter decimals were typed, and are exact.
_ROUNDED_DIGITS = 6
# Rounding may never excuse a difference that matters at the game's own scale.
_LARGEST_SLACK = 1e-5
# Below this size, floats tell any two whole sums apart.
_SAFE_INTEGER = 1e14


def conflict(texts: Sequence[str], payoffs: Array) -> tuple[int, int] | None:
    """Two pairs whose sums differ, or None. `payoffs` has shape (pairs, 2); `texts` is flat."""
    sums = payoffs.sum(axis=1)
    slack = 2 * np.finfo(float).eps * np.abs(payoffs).sum(axis=1)
    if (sums - slack).max() > (sums + slack).min():
        rounding = {text: _rounding(text) for text in set(texts)}
        printed = np.array([rounding[text] for text in texts]).reshape(-1, 2)
        slack += np.minimum(printed, _LARGEST_SLACK * np.abs(payoffs).max()).sum(axis=1)
        high, low = int((sums - slack).argmax()), int((sums + slack).argmin())
        if sums[high] - slack[high] > sums[low] + slack[low]:
            return min(high, low), max(high, low)
    if np.abs(payoffs).max() > _SAFE_INTEGER or "/" in "".join(texts):
        return _exact_conflict(texts)
    return None


def constant(texts: Sequence[str]) -> float:
    """The common sum, taken from the pair that printing has rounded least."""
    best, least = 0, np.inf
    for i in range(0, min(len(texts), 20_000), 2):
        if (rounding := _rounding(texts[i]) + _rounding(texts[i + 1])) < least:
            best, least = i, rounding
    return float(numerals.exact(texts[best]) + numerals.exact(texts[best + 1]))


def _rounding(text: str) -> float:
    whole, point, decimals = text.lower().partition("e")[0].partition(".")
    if not point or len(whole.lstrip("+-−0") + decimals) < _ROUNDED_DIGITS:
        return 0.0
    return numerals.last_place(numerals.standard(text)) / 2


def _exact_conflict(texts: Sequence[str]) -> tuple[int, int] | None:
    """Integers and fractions are never rounded, so their sums must agree exactly."""
    ratios = {text: _ratio(text) for text in set(texts)}
    first: tuple[int, int, int] | None = None
    for i, (mine, theirs) in enumerate(zip(texts[::2], texts[1::2], strict=True)):
        if (a := ratios[mine]) and (b := ratios[theirs]):
            # Cross-multiplying is several times faster than Fraction, which reduces every sum.
            numerator, denominator = a[0] * b[1] + b[0] * a[1], a[1] * b[1]
            first = first or (i, numerator, denominator)
            if numerator * first[2] != first[1] * denominator:
                return first[0], i
    return None


def _ratio(text: str) -> tuple[int, int] | None:
    numerator, _, denominator = numerals.standard(text).partition("/")
    return (int(numerator), int(denominator or 1)) if numerator.lstrip("+-").isdigit() else None
