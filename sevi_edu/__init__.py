"""Solve monotone stochastic variational inequalities, and check the mathematics behind them."""

from sevi_edu import formulas, methods, problems, schedules
from sevi_edu.gaps import Gap, gap
from sevi_edu.problems import OracleError, Problem
from sevi_edu.sets import Ball, Box, FeasibleSet, Product, Simplex
from sevi_edu.solution import History, Solution, Status
from sevi_edu.solver import solve

__version__ = "0.1.0"

__all__ = [
    "Ball",
    "Box",
    "FeasibleSet",
    "Gap",
    "History",
    "OracleError",
    "Problem",
    "Product",
    "Simplex",
    "Solution",
    "Status",
    "formulas",
    "gap",
    "methods",
    "problems",
    "schedules",
    "solve",
]
