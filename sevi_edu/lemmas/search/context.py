"""What the proof searches share: the proof under construction, its facts and its deadline."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sevi_edu.lemmas.kernel import smt
from sevi_edu.lemmas.kernel.terms import ProofError, Term
from sevi_edu.lemmas.proofs.fact import Fact
from sevi_edu.lemmas.proofs.proof import Proof
from sevi_edu.lemmas.search.structure import has_vectors

QUICK = 0.25  # seconds for a side condition


def follows(goal: Term, facts: Sequence[Fact], seconds: float = QUICK) -> bool:
    try:
        smt.entails([fact.theorem for fact in facts], goal, seconds)
    except ProofError:
        return False
    return True


def fewest(goal: Term, facts: Sequence[Fact], seconds: float = QUICK) -> list[Fact]:
    """The facts without those that the goal does not need, as far as time allows."""
    kept, deadline = list(facts), time.monotonic() + 0.5
    for fact in reversed(facts):
        rest = [other for other in kept if other is not fact]
        if time.monotonic() < deadline and follows(goal, rest, min(seconds, QUICK)):
            kept = rest
    return kept


@dataclass(frozen=True)
class Context:
    proof: Proof
    facts: tuple[Fact, ...]
    deadline: float

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def within(self, seconds: float) -> "Context":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def knowing(self, *facts: Fact) -> "Context":
        return replace(self, facts=(*self.facts, *facts))

    def derive(self, name: str, goal: Term, *extra: Fact, seconds: float = QUICK) -> Fact | None:
        """A step by z3, from the facts about numbers alone if those are enough."""
        scalar = [fact for fact in self.facts if not has_vectors(fact.formula)]
        pools = (
            [scalar, self.facts]
            if has_vectors(goal) and len(scalar) < len(self.facts)
            else [scalar]
        )
        for pool in pools:
            if follows(goal, [*pool, *extra], seconds):
                by = fewest(goal, [*pool, *extra], seconds)
                return self.proof._by_z3(name, goal, by, max(4 * seconds, 1))
        return None
