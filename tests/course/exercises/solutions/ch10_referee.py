# sevi-edu exercise: referee, version 1
BROKEN_STEP = 2
A = [[0, 1], [-1, 0]]
D = [1, 2]
X = [1, 1]
