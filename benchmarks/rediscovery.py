"""How often the harness finds the paper's errors unaided. Run: python -m benchmarks.rediscovery"""

import time

from proofs_checks import experiments, lemma1, lemma3, lemma5, theorem1

SEEDS, LIMIT = 20, 30
ATTACKS = {
    "Lemma 1": experiments.smoothing(lemma1.LEMMA1.statement, budget=10_000),
    "Lemma 3": experiments.one_step(lemma3.PRINTED, budget=15_000),
    "Theorem 1": experiments.expected_gap(theorem1.PRINTED, budget=100),
    "Lemma 5": experiments.contraction(lemma5.PRINTED, budget=5000),
}

if __name__ == "__main__":
    for name, attack in ATTACKS.items():
        found, seconds = 0, []
        for seed in range(SEEDS):
            start = time.perf_counter()
            refuted = attack.run(seed).verdict == "refuted"
            seconds.append(time.perf_counter() - start)
            found += refuted and seconds[-1] <= LIMIT
        middle, slowest = sorted(seconds)[SEEDS // 2], max(seconds)
        print(
            f"{name}: {found} of {SEEDS} seeds, median {middle:.1f} s, slowest {slowest:.1f} s",
            flush=True,
        )
