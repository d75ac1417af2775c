"""`falsify` beside Hypothesis, on bounds 1% too tight. Run: python -m benchmarks.tightness"""

import time

import numpy as np
from hypothesis import HealthCheck, Phase, given, seed, settings, target
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks.tight_inequalities import benchmark
from sevi_edu.lemmas import falsify


class Finished(BaseException):
    """Ends a Hypothesis run at once. An ordinary exception would be replayed."""


def hypothesis_refutes(tight, seconds, *, guided):
    claim, found = tight.claim(0.01), False
    deadline, shapes = time.perf_counter() + seconds, tight.domains.items()
    cubes = {name: arrays(np.float64, X.n, elements=st.floats(-1, 1)) for name, X in shapes}
    phases = [Phase.generate, Phase.target] if guided else [Phase.generate]

    # Hypothesis starts to target halfway through its examples, so it runs in short rounds.
    @settings(
        max_examples=200,
        phases=phases,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.fixed_dictionaries(cubes))
    def attack(cube):
        nonlocal found
        point = {name: X.project(X.radius * cube[name]) for name, X in shapes}
        lhs, rhs = claim(**point)
        # Tiny values would be underflow, and no counterexample.
        violation = (lhs - rhs) / (abs(lhs) + abs(rhs)) if abs(lhs) + abs(rhs) > 1e-200 else -1.0
        found = violation > 1e-9
        if found or time.perf_counter() > deadline:
            raise Finished
        if guided:
            target(float(violation))

    try:
        for round_number in range(10**6):
            seed(round_number)(attack)()
    except Finished:
        pass
    return bool(found)


if __name__ == "__main__":
    cases, counts, total = benchmark(), dict.fromkeys(("falsify", "plain", "target", "wrong"), 0), 0
    for tight in cases:
        start = time.perf_counter()
        counts["wrong"] += falsify(tight.claim(0), **tight.domains).verdict != "tested"
        whole_budget = time.perf_counter() - start
        total += whole_budget
        counts["falsify"] += falsify(tight.claim(0.01), **tight.domains).verdict == "refuted"
        counts["plain"] += hypothesis_refutes(tight, whole_budget, guided=False)
        counts["target"] += hypothesis_refutes(tight, whole_budget, guided=True)
    print(f"{len(cases)} inequalities, {total / len(cases):.1f} s each on average: {counts}")
