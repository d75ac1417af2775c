"""Solve monotone stochastic variational inequalities, and check the mathematics behind them."""

from sevi_edu import formulas, methods, problems, schedules
from sevi_edu.comparison import Comparison, compare
from sevi_edu.driver import Progress
from sevi_edu.gaps import Gap, NotMonotoneWarning, gap
from sevi_edu.problems import OracleError, Problem
from sevi_edu.sets import Ball, Box, CustomSet, FeasibleSet, Polytope, Product, Simplex
from sevi_edu.solution import History, Solution, Status
from sevi_edu.solver import solve
from sevi_edu.traffic import Assignment, assign
from sevi_edu.tuning import Tuning, tune

__version__ = "0.1.0"

__all__ = [
    "Assignment",
    "Ball",
    "Box",
    "Comparison",
    "CustomSet",
    "FeasibleSet",
    "Gap",
    "History",
    "NotMonotoneWarning",
    "OracleError",
    "Polytope",
    "Problem",
    "Product",
    "Progress",
    "Simplex",
    "Solution",
    "Status",
    "Tuning",
    "assign",
    "compare",
    "formulas",
    "gap",
    "methods",
    "problems",
    "schedules",
    "solve",
    "tune",
]
