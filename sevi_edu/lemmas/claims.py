"""Claims, and what an audit finds about them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

from sevi_edu.lemmas.kernel.certify import Certificate, Statement
from sevi_edu.lemmas.kernel.terms import Term

if TYPE_CHECKING:
    from sevi_edu.lemmas.counterexamples import Counterexample, Refutation
    from sevi_edu.lemmas.harness.falsifying import Inequality
    from sevi_edu.lemmas.harness.outcome import Outcome
    from sevi_edu.lemmas.proofs.fact import Fact
    from sevi_edu.lemmas.proofs.proof import Proof

ProofFunction = Callable[["Proof"], "Fact | Sequence[Fact]"]


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    TESTED = "tested"
    CITED = "cited"
    UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Claim:
    """A statement, the evidence offered for or against it, and the verdict that is expected.

    With no evidence at all, the audit searches for a proof or a counterexample itself.

    Attributes:
        summary: One sentence for the table.
        expect: The audit reports a mismatch if it finds another verdict. It never affects one.
        proof: Writes its steps on a `Proof`, and returns the last.
        source: Where a textbook fact comes from. It makes the claim `cited`.
        printed_proof: The proof as published, which may break.
        broken_steps: For a step of the printed proof, by name, an instance on which it is false.
        derivation: Computes lines to show, and raises if its result is not the one expected.
        reproduction: Given a seed, shows the violation on the real code.
        repair: The id of the claim that holds instead.
    """

    id: str
    statement: Statement | None = None
    _: KW_ONLY
    summary: str = ""
    expect: Verdict | str = Verdict.PROVED
    proof: ProofFunction | None = None
    counterexamples: Sequence["Counterexample"] = ()
    test: "Inequality | None" = None
    source: str | None = None
    printed_proof: ProofFunction | None = None
    broken_steps: Mapping[str, "Counterexample"] = field(default_factory=dict)
    derivation: Callable[[], Sequence[str]] | None = None
    reproduction: Callable[[int], "Outcome"] | None = None
    repair: str | None = None
    section: str = ""
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id.strip():
            raise ValueError("a claim needs an id")
        if self.expect not in list(Verdict):
            raise ValueError(f"{self.id}: expect must be one of {', '.join(Verdict)}")
        if not isinstance(self.statement, Statement) and (
            self.statement is not None or self.proof or self.printed_proof or self.counterexamples
        ):
            raise TypeError(f"{self.id}: the statement must be a Statement")
        if self.source and (self.proof or self.counterexamples):
            raise ValueError(f"{self.id}: a cited claim has no proof or counterexample of its own")
        if isinstance(self.notes, str):
            object.__setattr__(self, "notes", (self.notes,))


@dataclass(frozen=True)
class CheckedStep:
    """A line of a proof. A broken one has a `failure`, and a false one a `refutation` too.

    It holds under the formulas that are `supposed` at that point of the proof.
    """

    name: str
    formula: Term
    reason: str
    failure: str | None = None
    refutation: "Refutation | None" = None
    supposed: tuple[Term, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The computed verdict on a claim.

    Attributes:
        evidence: "certificate", "smt", "exact", "numeric" or "statistical"; None without any.
        reason: The evidence in a few words, or why there is no verdict.
        uses: The claims that the proof uses, directly or not. Without a proof, the printed one's.
        rests_on: The cited claims among them.
        witness: A counterexample that the search found, as exact text for each variable.
    """

    claim: Claim
    verdict: Verdict
    evidence: str | None = None
    reason: str = ""
    uses: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    steps: tuple[CheckedStep, ...] = ()
    printed_steps: tuple[CheckedStep, ...] = ()
    refutations: tuple["Refutation", ...] = ()
    witness: Mapping[str, str | list[str]] | None = None
    test: "Outcome | None" = None
    reproduction: "Outcome | None" = None
    derivation: tuple[str, ...] = ()

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.claim.expect

    @property
    def broken_steps(self) -> tuple[CheckedStep, ...]:
        return tuple(step for step in self.printed_steps if step.failure)


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `check` found.

    Attributes:
        witness: The counterexample, as exact text for each variable: a list for a vector.
        notes: Where an expression is undefined.
        contradictory: The hypotheses were proved to contradict each other.
    """

    statement: Statement
    verdict: Verdict
    evidence: str | None = None
    reason: str = ""
    witness: Mapping[str, str | list[str]] | None = None
    steps: tuple[CheckedStep, ...] = ()
    notes: tuple[str, ...] = ()
    contradictory: bool = False
    _certificate: Certificate | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        """True for `proved` alone, so that `assert check(…)` means what it says."""
        return self.verdict is Verdict.PROVED
