# sevi-edu exercise: project_simplex, version 1
import numpy as np


def project_simplex(v):
    ordered = np.sort(v)[::-1]
    thresholds = (ordered.cumsum() - 1) / np.arange(1, len(v) + 1)
    return np.maximum(v - thresholds.max(), 0)
