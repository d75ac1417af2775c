# sevi-edu exercise: best_gamma0, version 1
def best_gamma0(r, beta, M, C, nu, n):
    return 2 * M * ((1 - r) / (n**0.5 * C * beta + 5.5 * nu**2 + 5 * C**2)) ** 0.5
