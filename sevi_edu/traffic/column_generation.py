"""`assign`: solve on the known paths, add any that are cheaper, and repeat."""

import math
import time
from dataclasses import replace

import numpy as np

from sevi_edu import _validate
from sevi_edu._progress import progress_bar
from sevi_edu.methods import AcceleratedGradient, AdaptiveAveraged, Method, MirrorProx
from sevi_edu.problems import Network
from sevi_edu.problems.routes import cost_noise
from sevi_edu.solution import Status
from sevi_edu.solver import solve
from sevi_edu.traffic.assignment import Assignment
from sevi_edu.traffic.restricted import Columns, Restricted
from sevi_edu.traffic.routing import Router

TOL = 1e-8
ITERATIONS, ITERATIONS_WITHOUT_CERTIFICATE = 100_000, 10_000
# A round ends when the gap among its own paths has fallen to this share of the whole gap.
ROUND_SHARE = 0.15
SHORTEST_ROUND = 16
# A path must be cheaper by more than rounding, or it would be added again and again.
CHEAPER = 1 - 1e-13
# So near to rounding, a few rounds without progress end the search.
TINY_GAP, PATIENCE = 1e-12, 3


def assign(
    network: Network,
    method: Method | None = None,
    *,
    tol: float = TOL,
    iterations: int | None = None,
    noise: float = 0.0,
    seed: int = 0,
    time_limit: float | None = None,
    progress: bool = False,
) -> Assignment:
    """Find the flows at which no driver has a cheaper path. Ctrl-C returns the best so far.

    Args:
        method: The default is `AcceleratedGradient`, or `AdaptiveAveraged` under noise.
        tol: The relative gap at which to stop.
        iterations: The most steps of the method, over all rounds. The default is 100,000 for
            a method that certifies its own answer, and otherwise 10,000.
        noise: The method sees each link's cost times 1 + u, with u uniform on [−noise, noise].
            New paths and the gap come from the mean costs.
    """
    _validate.instance("network", network, Network, "a Network")
    tol, noise = _validate.positive("tol", tol), cost_noise(noise)
    if method is None:
        method = AdaptiveAveraged() if noise else AcceleratedGradient()
    _validate.instance("method", method, Method, "a method such as sevi.methods.Extragradient()")
    usual = ITERATIONS if method._certifies else ITERATIONS_WITHOUT_CERTIFICATE
    iterations = _validate.count("iterations", usual if iterations is None else iterations)
    seconds = math.inf if time_limit is None else _validate.positive("time_limit", time_limit)
    search = _Search(network, method, noise, _validate.count("seed", seed, minimum=0))
    deadline, status = time.perf_counter() + seconds, None
    with progress_bar(None, shown=progress) as show_at:
        try:
            while status is None:
                show_at(search.iterations, f"iterations, relative gap {search.relative_gap:.1e}")
                if search.relative_gap <= tol:
                    status = Status.CONVERGED
                elif search.iterations >= iterations:
                    status = Status.MAX_ITERATIONS
                elif (left := deadline - time.perf_counter()) <= 0:
                    status = Status.TIME_LIMIT
                else:
                    status = search.round(tol, iterations - search.iterations, left)
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
    return search.result(status)


class _Search:
    def __init__(self, network: Network, method: Method, noise: float, seed: int) -> None:
        self._network, self._method, self._noise, self._seed = network, method, noise, seed
        self._router, self._started = Router(network), time.perf_counter()
        self._rng = np.random.default_rng(seed)
        self.iterations, self._idle_rounds = 0, 0
        self._history: list[tuple[int, float]] = []
        self._best: tuple[float, float, Columns] | None = None
        empty = network._costs(np.zeros(len(network.tail)))
        _, pairs, links = self._router.cheapest(empty, np.full(len(network.demand), np.inf))
        self._price(Columns(links, pairs, network.demand))

    def _price(self, columns: Columns) -> None:
        """Measure the gap of these flows, and add the paths that would close it."""
        flows = columns.links.T @ columns.flows
        with np.errstate(over="ignore", invalid="ignore"):
            costs = self._network._costs(flows)
            self._total = float(flows @ costs)
        if not math.isfinite(self._total):
            raise ValueError("the link costs overflow: check the capacities and the powers")
        prices = columns.links @ costs
        least, pairs, links = self._router.cheapest(costs, CHEAPER * columns.least(prices))
        self._gap = max(float(columns.flows @ (prices - least[columns.pairs])), 0.0)
        self.relative_gap = self._gap / self._total if self._total else 0.0
        self._idle_rounds += 1
        if self._best is None or self.relative_gap < self._best[0]:
            self._best, self._idle_rounds = (self.relative_gap, self._gap, columns), 0
        self._history.append((self.iterations, self._best[0]))
        self._columns = columns.renewed(costs, pairs, links)

    def round(self, tol: float, iterations: int, seconds: float) -> Status | None:
        columns, method = self._columns, self._method
        no_choice = len(columns.pairs) == len(self._network.demand)
        if no_choice or (self._idle_rounds > PATIENCE and self.relative_gap < TINY_GAP):
            return Status.STALLED
        entropic = isinstance(method, MirrorProx)
        if entropic:  # a path with no flow would never gain any
            sizes = np.bincount(columns.pairs)
            even = (self._network.demand / sizes)[columns.pairs]
            columns = replace(columns, flows=0.99 * columns.flows + 0.01 * even)
        # Steps that the caller chose are in the units of the flows, so those stay unscaled.
        scaled = method.steps is None and not entropic
        problem = Restricted(self._network, columns, self._noise, scaled=scaled)
        # Rounds lengthen as the paths settle.
        length = SHORTEST_ROUND + self.iterations // (4 if method._certifies else 2)
        solution = solve(
            problem,
            method,
            problem.start,
            iterations=min(length, iterations),
            tol=max(ROUND_SHARE * self._gap, tol * self._total / 8) if method._certifies else None,
            seed=int(self._rng.integers(2**53)),
            time_limit=None if math.isinf(seconds) else seconds,
        )
        self.iterations += solution.iterations
        # The best certificate may be an old point's, and going back there would lose the round.
        onward = method._certifies and solution.status != Status.CONVERGED
        self._price(problem.unscaled(solution.last if onward else solution.x))
        return Status.INTERRUPTED if solution.status == Status.INTERRUPTED else None

    def result(self, status: Status) -> Assignment:
        assert self._best is not None
        relative_gap, gap, columns = self._best
        flows = columns.links.T @ columns.flows
        return Assignment(
            network=self._network,
            status=status,
            flows=flows,
            costs=self._network._costs(flows),
            objective=float(self._network.objective(flows)),
            gap=gap,
            relative_gap=relative_gap,
            x=columns.flows,
            iterations=self.iterations,
            seconds=time.perf_counter() - self._started,
            history=np.array(self._history),
            method=self._method,
            seed=self._seed,
            _columns=columns,
        )
