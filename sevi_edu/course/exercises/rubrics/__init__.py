"""How each exercise is marked: one module an exercise, with a function `mark`."""
