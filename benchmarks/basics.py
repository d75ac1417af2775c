"""Accuracy and waiting times. Run: python -m benchmarks.basics"""

import subprocess
import sys
import time

import numpy as np

import sevi_edu as sevi
from sevi_edu.cli.solve import ITERATIONS
from tests.gaps.test_gap import SETS, monotone_matrix


def widest_affine_bracket(scale, count=400):
    rng, widest = np.random.default_rng(0), 0.0
    for _ in range(count):
        n = int(rng.choice([2, 3, 5, 10, 20, 50]))
        X = SETS[rng.choice(list(SETS))](n)
        A, x = scale * monotone_matrix(rng, n, 10.0 ** rng.integers(13)), X.sample(rng)
        b = -A @ x + scale * 10.0 ** rng.integers(-6, 1) * rng.normal(size=n)
        bracket = sevi.gap(sevi.problems.affine(A, b, X), x)
        widest = max(widest, bracket.upper - bracket.lower)
    return widest


def worst_cournot_error(runs=200):
    problem = sevi.problems.cournot()
    x = sevi.solve(
        problem,
        sevi.methods.SmoothedExtragradient(),
        iterations=ITERATIONS,
        replications=runs,
        seed=0,
    ).x
    return np.abs(x / problem.solution - 1).max()


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-P", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    for scale in (1, 1000):
        print(f"widest affine bracket, entries of size {scale}: {widest_affine_bracket(scale):.1e}")
    print(f"worst relative error of a Cournot output: {worst_cournot_error():.1e}")
    audits = [seconds("-m", "sevi_edu", "verify", "--seed", str(seed)) for seed in range(5)]
    baseline = min(seconds("-c", "import sympy") for _ in range(5))
    print(f"sevi verify: {min(audits):.1f} to {max(audits):.1f} s; import sympy: {baseline:.2f} s")
    unrelated = "-m", "pytest", "--collect-only", "-q", "tests/test_plugin.py"
    pairs = [(seconds(*unrelated), seconds(*unrelated, "-p", "no:sevi_pytest")) for _ in range(15)]
    with_plugin, without = map(min, zip(*pairs, strict=True))
    print(f"pytest start-up, with the plugin over without: {with_plugin / without:.2f}")
