# sevi-edu exercise: recursive_step, version 1
def first_step(alpha, M, q):
    return 2 * alpha * M / q


def next_step(gamma, alpha, M):
    return gamma * (1 - alpha * gamma / (2 * M))
