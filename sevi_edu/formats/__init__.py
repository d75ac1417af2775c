"""Readers for games (CSV, Gambit .nfg) and road networks (TNTP)."""

from sevi_edu.formats.errors import FormatError
from sevi_edu.formats.game import Game
from sevi_edu.formats.reading import read_game, read_tntp

__all__ = ["FormatError", "Game", "read_game", "read_tntp"]
