# sevi-edu exercise: online_average, version 1
import numpy as np


def update(state, gamma, y, r):
    average, log_total = (0.0, -np.inf) if state is None else state
    log_weight = r * np.log(gamma)
    log_total = np.logaddexp(log_total, log_weight)
    average = average + np.exp(log_weight - log_total) * (y - average)
    return average, (average, log_total)
