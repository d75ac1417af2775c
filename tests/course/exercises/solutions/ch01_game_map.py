# sevi-edu exercise: game_map, version 1
import numpy as np


def game_map(A, B, x):
    row, column = x[: len(A)], x[len(A) :]
    return np.concatenate([A @ column, row @ B])
