"""Exact optima from the raw data. Nothing here imports qubo_mip, and a float is its exact value."""

from .base import NoSolutionError, Oracle, Row, Table
from .extended import Extended, SoftLimit
from .mixed import Column, Mixed
from .sieve import Sieve, UndecidedError
from .zero_one import ZeroOne

__all__ = [
    "Column",
    "Extended",
    "Mixed",
    "NoSolutionError",
    "Oracle",
    "Row",
    "Sieve",
    "SoftLimit",
    "Table",
    "UndecidedError",
    "ZeroOne",
]
