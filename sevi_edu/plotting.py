"""Convergence plots. Matplotlib is imported only to draw one."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sevi_edu._arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay distinct under colour blindness. The dashes back them up.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F")
DASHES = ("-", (0, (5, 1.5)), (0, (6, 1.5, 1, 1.5)))
BAND = 0.1, 0.9
FIGURE_SIZE = 7.0, 4.4


class Curve(NamedTuple):
    """`values` has a row for each entry of `work`, and a column for each replication."""

    label: str
    work: NDArray[np.int64]
    values: Array
    bound: Array | None = None
    bound_label: str = ""


def convergence(
    curves: Sequence[Curve], ylabel: str, ax: "Axes | None", xlabel: str = "oracle calls"
) -> "Axes":
    """Medians with bands from the 10th to the 90th percentile, on logarithmic axes."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=FIGURE_SIZE, layout="constrained")[1]
    positive = np.concatenate([curve.values[curve.values > 0] for curve in curves])
    # A logarithmic axis has no zero, so an exact answer is drawn below everything else.
    floor = max(positive.min() / 10, 1e-32 * positive.max()) if positive.size else 1e-16
    for curve, colour, dashes in zip(curves, cycle(COLOURS), cycle(DASHES)):
        work, values = np.maximum(curve.work, 1), np.maximum(curve.values, floor)
        label = curve.label.replace("$", r"\$").lstrip("_")
        marker = "o" if len(work) == 1 else ""
        ax.plot(work, np.median(values, 1), color=colour, ls=dashes, marker=marker, label=label)
        if values.shape[1] > 1:
            ax.fill_between(
                work, *np.quantile(values, BAND, axis=1), color=colour, alpha=0.18, lw=0
            )
        if curve.bound is not None:
            ax.plot(work, curve.bound, color=colour, ls=":", label=curve.bound_label)
    banded = any(curve.values.shape[1] > 1 for curve in curves)
    ax.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel)
    ax.grid(alpha=0.25)
    title = "median, and 10% to 90% of runs" if banded else None
    ax.legend(title=title, fontsize="small", title_fontsize="small")
    return ax
