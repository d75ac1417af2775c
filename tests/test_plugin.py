import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
LEMMAS = """
from sevi_edu.lemmas import Claim, lemma, parse

@lemma(a=(-3, 3), b=(-3, 3), budget=500)
def young(a, b):
    return 2 * a * b, a * a + b * b

@lemma(a=(-3, 3), b=(-3, 3))
def too_tight(a, b):
    return 2 * a * b, 0.99 * (a * a + b * b)

@lemma(a=(-3, 3), expect="refuted")
def known_false(a):
    return a, a * a

CLAIMS = [young, Claim("square", parse("a^2 >= 0"))]
"""


def run_pytest(folder, *arguments):
    # The plugin is named here, so that the test works whether or not the package is installed.
    environment = os.environ | {
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTHONPATH": str(ROOT),
        "PYTHONUTF8": "1",
    }
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-p",
        "sevi_pytest",
        "-p",
        "no:cacheprovider",
        *arguments,
    ]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    ).stdout


def test_claims_are_tests_and_a_failure_can_be_pasted_back(tmp_path):
    (tmp_path / "test_my lemmas.py").write_text(LEMMAS)
    report = run_pytest(tmp_path, "--sevi-seed=5")
    assert "1 failed, 3 passed" in report
    details = re.findall(r"^  (\w+) = (\S+)$", report, re.MULTILINE)
    assert [name for name, _ in details[:4]] == ["a", "b", "lhs", "rhs"]
    again = run_pytest(tmp_path, *shlex.split(re.search(r"To reproduce: pytest (.*)", report)[1]))
    assert "1 failed in" in again
    assert re.findall(r"^  (\w+) = (\S+)$", again, re.MULTILINE) == details


def test_an_unrelated_run_imports_nothing_more(tmp_path):
    check = "import sys\ndef test_it():\n    assert not {'sevi_edu', 'numpy'} & set(sys.modules)\n"
    (tmp_path / "test_other.py").write_text(check)
    assert "1 passed" in run_pytest(tmp_path)


def test_the_harness_finds_that_heavy_ball_can_fail():
    assert "2 passed" in run_pytest(ROOT, "examples/heavy_ball.py")
