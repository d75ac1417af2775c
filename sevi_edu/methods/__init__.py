"""Iteration rules."""

from sevi_edu.methods.guarantees import Guarantee
from sevi_edu.methods.smoothed_extragradient import SmoothedExtragradient, Step

__all__ = ["Guarantee", "SmoothedExtragradient", "Step"]
