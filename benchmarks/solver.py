"""The untuned solver on problems with known answers. Run: python -m benchmarks.solver

Each time is also given in units of a 1,000 × 1,000 matrix product, measured in the same run.
"""

import time
import timeit
from pathlib import Path

import numpy as np

import sevi_edu as sevi
from benchmarks.networks import city
from sevi_edu.formats import read_game, read_tntp
from tests.problems.test_gallery import COURNOT_SOLUTION, RIVER_SOLUTION

DATA = Path(__file__).parents[2] / "shared" / "data"
SQUARE = np.random.default_rng(0).normal(size=(1000, 1000))
UNIT = min(timeit.repeat(lambda: SQUARE @ SQUARE, number=1, repeat=10))


def timed(title, run, describe):
    start = time.perf_counter()
    result = run()
    seconds = time.perf_counter() - start
    cost = f"{seconds:.2f} s = {seconds / UNIT:.0f} units"
    print(f"{title}: {result.status}, {describe(result)}, {cost}", flush=True)


def relative(values, known):
    return f"{np.abs(np.divide(values, known) - 1).max():.1e} relative"


def published():
    def assigned(name):
        files = (DATA / "tntp" / f"{name}_{part}.tntp" for part in ("net", "trips"))
        return sevi.assign(read_tntp(*files), tol=1e-6)

    flows = np.loadtxt(DATA / "tntp" / "SiouxFalls_flow.tntp", skiprows=1)[:, 2]
    timed(
        "Sioux Falls", lambda: assigned("SiouxFalls"), lambda a: f"flows {relative(a.flows, flows)}"
    )
    timed(
        "Anaheim",
        lambda: assigned("Anaheim"),
        lambda a: f"objective {relative(a.objective, 1286032.171096)}",
    )
    for name, value in (("oneill", -1 / 5), ("e07", 44 / 5), ("2x2const", 2 / 3)):
        valued(
            name, sevi.problems.matrix_game(read_game(DATA / "nfg" / f"{name}.nfg").payoff), value
        )


def valued(name, game, value):
    timed(
        name, lambda: sevi.solve(game), lambda s: f"value off by {abs(game.value(s.x) - value):.1e}"
    )


def large():
    for options in (
        {"load": 0.5},
        {"load": 1},
        {"load": 1, "mixed": True},
        {"load": 2, "mixed": True},
    ):
        roads = city(27, 90, **options)
        timed(
            f"{roads}, {options}",
            lambda roads=roads: sevi.assign(roads, tol=1e-4, time_limit=120),
            lambda a: f"relative gap {a.relative_gap:.1e}",
        )
    rng = np.random.default_rng(0)
    payoffs = {
        "normal": SQUARE,
        "uniform": rng.random((1000, 1000)),
        "integers to ±100": rng.integers(-100, 101, (1000, 1000)),
    }
    for name, payoff in payoffs.items():
        game = sevi.problems.matrix_game(payoff)
        timed(
            f"1,000 × 1,000, {name}",
            lambda game=game: sevi.solve(game, tol=1e-4),
            lambda s: f"gap {s.gap.upper:.1e}",
        )
    game = sevi.problems.matrix_game(SQUARE)
    timed(
        "the normal one, with no tol", lambda: sevi.solve(game), lambda s: f"gap {s.gap.upper:.1e}"
    )


def gallery():
    valued("Kuhn poker", sevi.problems.kuhn_poker(), -1 / 18)
    timed(
        "Cournot",
        lambda: sevi.solve(sevi.problems.cournot()),
        lambda s: relative(s.x, COURNOT_SOLUTION),
    )
    timed(
        "river basin",
        lambda: sevi.solve(sevi.problems.river_basin()),
        lambda s: relative(s.x, RIVER_SOLUTION),
    )
    for noise in (0.05, 0.5):
        market = sevi.problems.cournot(noise)
        blind = sevi.Problem(market.X, oracle=market.oracle, batched=True)
        timed(
            f"Cournot ±{noise:.0%} from 100,000 samples, worst of 100 runs",
            lambda blind=blind: sevi.solve(blind, budget=100_000, replications=100, seed=0),
            lambda s: relative(s.x, COURNOT_SOLUTION),
        )


if __name__ == "__main__":
    print(f"one unit is {UNIT:.4f} s")
    if DATA.is_dir():
        published()
    else:
        print(f"skipping the published networks and games: there is no {DATA}")
    gallery()
    large()
