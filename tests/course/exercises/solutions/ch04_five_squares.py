# sevi-edu exercise: five_squares, version 1
K = 20
