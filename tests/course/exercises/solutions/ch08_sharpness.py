# sevi-edu exercise: sharpness, version 1
from fractions import Fraction

ALPHA = Fraction(27, 13)
