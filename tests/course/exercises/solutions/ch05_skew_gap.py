# sevi-edu exercise: skew_gap, version 1
import numpy as np


def skew_gap(S, b, lower, upper, x):
    y = np.where(S.T @ x - b > 0, upper, lower)
    return (S @ y + b) @ (x - y), y
