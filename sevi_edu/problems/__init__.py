"""Problems: the general `Problem`, and a gallery whose constants are derived."""

from sevi_edu.problems.cournot_market import cournot
from sevi_edu.problems.games import matrix_game
from sevi_edu.problems.kinked import nonsmooth
from sevi_edu.problems.linear import affine, weakly_sharp
from sevi_edu.problems.network import Network
from sevi_edu.problems.problem import OracleError, Problem

__all__ = [
    "Network",
    "OracleError",
    "Problem",
    "affine",
    "cournot",
    "matrix_game",
    "nonsmooth",
    "weakly_sharp",
]
