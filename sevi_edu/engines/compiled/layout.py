"""A job as the flat arrays that the machine reads."""

import math

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.engines.compiled import machine, products, program, scope
from sevi_edu.engines.compiled.lanes import WIDTH
from sevi_edu.engines.compiled.program import Operation, Term
from sevi_edu.engines.compiled.tracing import trace
from sevi_edu.engines.job import Job
from sevi_edu.problems import Problem
from sevi_edu.problems.games import MatrixGame
from sevi_edu.problems.linear import AffineProblem
from sevi_edu.sets import Ball, Box, Simplex
from sevi_edu.sets.product import leaves

# A register of about this many numbers keeps a whole tile in the first-level cache.
REGISTER = 256
# Beyond this dimension the matrix leaves the second-level cache, and more rows must share it.
LARGE, LARGE_ROWS = 256, 32
LINE = 8


def aligned(values: Array) -> Array:
    """The values, starting on a cache line. A vector that straddles two lines costs double."""
    if (
        values.ctypes.data % (8 * LINE) == 0
        and values.flags.writeable
        and values.flags.c_contiguous
    ):
        return values
    room = np.empty(values.size + LINE)
    copy = room[-room.ctypes.data // 8 % LINE :][: values.size].reshape(values.shape)
    copy[...] = values
    return copy


def _padded(count: int, multiple: int = LINE) -> int:
    return -(-count // multiple) * multiple


class Layout:
    """The part of the machine's memory that all tiles share, and the shape of a tile.

    A tile holds its generators, a scratch register, the program's registers, and the thresholds
    that each projection remembers.
    """

    def __init__(self, job: Job, replications: int) -> None:
        problem, self.program = job.problem, trace(job.method)
        n = self.n = problem.n
        wanted = LARGE_ROWS if n > LARGE else max(2, REGISTER // n // products.ROWS) * products.ROWS
        # Two tiles at least, where that leaves each enough rows, so that two threads have work.
        self.rows = min(wanted, _padded(-(-replications // 2), products.ROWS), replications)
        self.stride = _padded(self.rows * n + WIDTH)
        self.operations = [*self.program.begin, *self.program.step, *self.program.report]
        self.step_begins = len(self.program.begin)
        self.step_ends = self.step_begins + len(self.program.step)

        noise = getattr(problem, "noise", 0.0) / math.sqrt(job.batch_size)
        constants = [_constants(op, noise) for op in self.operations]
        self._reals = [self._box(problem), np.ravel(constants)]
        self.factors = np.array(self._factors(problem), np.int64).reshape(-1, machine.FACTOR)
        self.maps = np.array(self._maps(problem), np.int64).reshape(-1, machine.MAP)
        self.reals = aligned(np.concatenate(self._reals))
        del self._reals

        memory, code = self.register(self.program.registers), []
        for op in self.operations:
            if op is self.program.report[0]:
                self.report_memory = memory
            code.append([*self._encoded(op), memory])
            memory += self.rows * len(self.factors) * (op.code == program.PROJECT)
        self.code = np.array(code, np.int64)
        self.tile_size = _padded(memory + 1)

    def register(self, number: int) -> int:
        return machine.HEADER + (number + 1) * self.stride

    def _encoded(self, op: Operation) -> list[int]:
        # A missing term repeats the first, with a constant of 0.
        terms = [*op.terms, *[(op.terms or (Term(0),))[0]] * program.MOST_TERMS][
            : program.MOST_TERMS
        ]
        places = [
            entry
            for term in terms
            for entry in (self.register(term.register), term.size * machine.CHUNK)
        ]
        return [op.code, self.register(op.target), len(op.terms), *places]

    def _box(self, problem: Problem) -> Array:
        """Lower and upper bounds for a whole register. Other kinds of set are not bounded here."""
        bounds = np.zeros((2, self.stride))
        limits = [
            np.array([X.lower, X.upper])
            if isinstance(X, Box)
            else np.outer([-np.inf, np.inf], np.ones(X.n))
            for X in leaves(problem.X)
        ]
        bounds[:, : self.rows * self.n] = np.tile(np.hstack(limits), self.rows)
        return bounds.ravel()

    def _placed(self, numbers: Array) -> int:
        used = sum(map(len, self._reals))
        self._reals += [np.zeros(_padded(used) - used), numbers]
        return _padded(used)

    def _factors(self, problem: Problem) -> list[list[int]]:
        factors, first = [], 0
        for X in leaves(problem.X):
            if isinstance(X, Ball):
                factors.append([1, first, X.n, self._placed(np.append(X.radius, X.center))])
            elif isinstance(X, Simplex):
                factors.append([0, first, X.n, self._placed(np.array([X.total]))])
            first += X.n
        return factors

    def _maps(self, problem: Problem) -> list[list[int]]:
        if not scope.is_linear(problem):
            return []
        if isinstance(problem, AffineProblem):
            panels = self._placed(products.panels(problem.A.T, problem.b))
            return [[0, 0, self.n, _padded(self.n, WIDTH), panels]]
        assert isinstance(problem, MatrixGame)
        payoff, (rows, columns) = problem.payoff, problem.payoff.shape
        return [
            [rows, 0, columns, rows, self._placed(products.panels(-payoff.T, np.zeros(rows)))],
            [0, rows, rows, columns, self._placed(products.panels(payoff, np.zeros(columns)))],
        ]


def _constants(op: Operation, noise: float) -> list[float]:
    noises = {program.SAMPLE: [noise], program.MEAN: [0.0]}
    given = noises.get(op.code, [term.constant for term in op.terms])
    return given + [0.0] * (program.MOST_TERMS - len(given))
