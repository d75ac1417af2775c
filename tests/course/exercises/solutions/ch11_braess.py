# sevi-edu exercise: braess, version 1
from fractions import Fraction

SA = BT = (0, 1)
AT = SB = (1, 0)
AB = (Fraction(1, 10), 0)
BEFORE = [Fraction(1, 2), Fraction(1, 2)]
AFTER = [Fraction(1, 10), Fraction(1, 10), Fraction(4, 5)]
