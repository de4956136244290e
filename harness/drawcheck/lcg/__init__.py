"""Linear congruential generators: their periods, and their streams as uniform sources."""

from drawcheck.lcg.analysis import lcg_period
from drawcheck.lcg.answer import Period

__all__ = ["Period", "lcg_period"]
