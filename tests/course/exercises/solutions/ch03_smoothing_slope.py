# sevi-edu exercise: smoothing_slope, version 1
from fractions import Fraction

KNOTS = [(-1, -1), (1, 1)]
EPSILON = 3
X = 0
Y = Fraction(1, 2)
