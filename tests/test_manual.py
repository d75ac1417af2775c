import re
from pathlib import Path

import pytest

import proofs_checks

ROOT = Path(__file__).parents[1]
PAGES = [
    page for page in sorted(ROOT.glob("tutorials/*.md")) if "```python" in page.read_text("utf-8")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page):
    """A page's blocks share their names, and carry their own assertions."""
    program = "\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    assert "assert " in program
    exec(compile(program, page.name, "exec"), {})


def test_the_audit_page_lists_the_refuted_claims():
    page = (ROOT / "tutorials" / "audit.md").read_text("utf-8")
    false = page.split("## Statements that are false as printed")[1].split("\n## ")[0]
    listed = re.findall(r"^\| `(.+?)`", false, re.MULTILINE)
    assert sorted(listed) == sorted(
        claim.id for claim in proofs_checks.CLAIMS if claim.expect == "refuted"
    )


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^.*-m pytest$", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert command in (ROOT / ".ci" / "run").read_text("utf-8").splitlines()
