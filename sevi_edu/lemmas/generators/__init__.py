"""Random objects that meet their assumptions by construction, with valid constants.

Each generator takes a `Draw`. So one definition serves `falsify`, which optimises the choices, and
Hypothesis, which shrinks them: see `sevi_edu.lemmas.strategies`.
"""

from sevi_edu.lemmas.generators.cases import Case, monotone_case, schedule, sharp_case, step
from sevi_edu.lemmas.generators.draw import Draw
from sevi_edu.lemmas.generators.maps import Map, monotone_map
from sevi_edu.lemmas.generators.noises import Noise, noise
from sevi_edu.lemmas.generators.shapes import convex_set, dimension, point

__all__ = [
    "Case",
    "Draw",
    "Map",
    "Noise",
    "convex_set",
    "dimension",
    "monotone_case",
    "monotone_map",
    "noise",
    "point",
    "schedule",
    "sharp_case",
    "step",
]
