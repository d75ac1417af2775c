"""The gap function G(x) = sup over y in X of F(y)ᵀ(x − y), as a bracket."""

from sevi_edu.gaps.bracket import Gap, gap
from sevi_edu.gaps.monotonicity import NotMonotoneWarning

__all__ = ["Gap", "NotMonotoneWarning", "gap"]
