"""Feasible sets: nonempty, closed, convex and bounded."""

from sevi_edu.sets.ball import Ball
from sevi_edu.sets.base import FeasibleSet
from sevi_edu.sets.box import Box
from sevi_edu.sets.product import Product
from sevi_edu.sets.simplex import Simplex

__all__ = ["Ball", "Box", "FeasibleSet", "Product", "Simplex"]
