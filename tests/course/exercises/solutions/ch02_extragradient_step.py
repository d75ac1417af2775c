# sevi-edu exercise: extragradient_step, version 1
def extragradient_step(F, project, x, gamma):
    y = project(x - gamma * F(x))
    return y, project(x - gamma * F(y))
