# sevi-edu exercise: one_step_proof, version 1
from sevi_edu.lemmas import facts, vectors

x, y, z, s, g, h = vectors("x y z s g h")


def proof(p):
    by = [
        2 * p["the angle at y"],
        2 * p["the angle at z"],
        2 * p["s is a solution"],
        p["F is Lipschitz"],
        facts.square(z - y + h - g),
    ]
    return p.have("the bound", p.statement.conclusion, by)
