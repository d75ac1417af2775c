"""The pytest plugin: each `Claim` at the top of a test file is a test.

It stands outside `sevi_edu` so that an unrelated pytest run imports nothing else, not even NumPy.
"""

import os
import shlex
import sys
from pathlib import Path
from typing import Any

import pytest

_AUDIT = pytest.StashKey[Any]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--sevi-seed",
        type=int,
        default=0,
        metavar="N",
        help="seed for sevi-edu claims (default: 0)",
    )


def pytest_pycollect_makeitem(
    collector: pytest.Collector, name: str, obj: object
) -> list[pytest.Item] | None:
    claims = sys.modules.get("sevi_edu.lemmas.claims")  # a file with a claim has imported it
    if claims is None or not isinstance(collector, pytest.Module):
        return None
    if isinstance(obj, claims.Claim):
        return [ClaimItem.from_parent(collector, name=name, claim=obj)]
    if name == "CLAIMS" and isinstance(obj, list | tuple):
        named = list(map(id, vars(collector.obj).values()))
        unnamed = [
            claim for claim in obj if isinstance(claim, claims.Claim) and id(claim) not in named
        ]
        return [ClaimItem.from_parent(collector, name=claim.id, claim=claim) for claim in unnamed]
    return None


class ClaimItem(pytest.Item):
    """Passes if the computed verdict is the one that the claim expects."""

    def __init__(self, *, claim: Any, **details: Any) -> None:
        super().__init__(**details)
        self.claim = claim

    def runtest(self) -> None:
        from sevi_edu.lemmas import Audit

        seed, module = self.config.getoption("--sevi-seed"), self.parent
        assert module is not None
        if _AUDIT not in module.stash:
            names = vars(module.obj)  # type: ignore[attr-defined]
            everything = [*names.values(), *names.get("CLAIMS", ())]
            module.stash[_AUDIT] = Audit(
                (c for c in everything if isinstance(c, type(self.claim))), seed=seed
            )
        finding = module.stash[_AUDIT].finding(self.claim.id)
        if not finding.as_expected:
            found = f"{finding.verdict}: {finding.reason}"
            if finding.test is not None and finding.test.verdict == finding.verdict:
                found = repr(finding.test)
            target = shlex.quote(f"{os.path.relpath(self.path)}::{self.name}")
            again = f"To reproduce: pytest {target} --sevi-seed={seed}"
            pytest.fail(
                f"{self.claim.id} should be {self.claim.expect}, but is {found}\n{again}",
                pytrace=False,
            )

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
