# sevi-edu exercise: one_step_proof, version 1
"""Chapter 4, The one-step bound: prove it, in the case without noise.

An extragradient step from x looks ahead to y = Π[x − g] and lands at z = Π[x − h], where
g = γF(x) and h = γF(y). Let s be a solution, and ρ = γL for a Lipschitz constant L of F.
You may use four hypotheses:

    p["the angle at y"]     ⟨y − (x − g), z − y⟩ ≥ 0       Lemma 2
    p["the angle at z"]     ⟨z − (x − h), s − z⟩ ≥ 0       Lemma 2
    p["s is a solution"]    ⟨h, y − s⟩ ≥ 0                 since F is monotone
    p["F is Lipschitz"]     ‖h − g‖² ≤ ρ²‖y − x‖²

Task. Prove that a step with ρ < 1 makes progress:

    ‖z − s‖² ≤ ‖x − s‖² − (1 − ρ²)‖y − x‖².

How to write it. The slack of a ≤ b is b − a. `p.have(name, goal, by)` accepts a goal whose
slack is the sum of the slacks in the list `by`. An entry is a fact times a positive number,
and `facts.square(u)` is the fact ‖u‖² ≥ 0. What `have` returns is a fact too. For example:

    young = p.have("Young", 6 * dot(x, y) <= 3 * norm(x) ** 2 + 3 * norm(y) ** 2,
                   [3 * facts.square(x - y)])

Hint. Choose multiples that cancel every inner product with s. Complete the square in the rest.

Marking. The kernel checks your steps against the statement above, whatever this file says.
You must give every multiple: z3, the automatic search and other claims are not allowed. If a
step does not add up, the feedback shows what is left over.
"""

from sevi_edu.lemmas import Fact, Proof, dot, facts, norm, reals, vectors  # noqa: F401

x, y, z, s, g, h = vectors("x y z s g h")
(rho,) = reals("rho")
GOAL = norm(z - s) ** 2 <= norm(x - s) ** 2 - (1 - rho**2) * norm(y - x) ** 2


def proof(p: Proof) -> Fact:
    """Return the last step: `p.have("the bound", GOAL, [...])`."""
    raise NotImplementedError
