"""What recognition starts from, whether it was a model or a quadratic program."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.substitution import program_of
from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Program, Rows


def _no_products() -> Indices:
    return np.empty((0, 3), np.int64)


@dataclass(frozen=True)
class Statement:
    """Minimise `objective`, a function of the columns in which only binaries have products."""

    objective: Polynomial
    program: Program
    """For its rows and its columns' domains."""
    tolerance: Floats
    """By how much a solution may miss each row, unless a continuous column could gain by that."""
    products: Indices = field(default_factory=_no_products)
    """Columns that are known to be products and have no rows for that: a line each, with the
    columns of its two factors."""
    absent: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    """Columns that have no cost and no rows, and that somebody else will fill in."""

    def as_it_stands(self) -> BinaryProgram:
        """For one whose columns are all free binaries."""
        rows, slack = self.program.rows, self.tolerance
        rows = Rows(rows.matrix, rows.lower - slack, rows.upper + slack)
        return program_of(self.objective, rows)


Summand = tuple[Indices, Indices, Integers, Fraction]
"""Terms as for `Polynomial.from_terms`, in a unit of their own: (rows, columns, whole, unit)."""


def as_summand(f: Polynomial) -> Summand:
    """All of f but its constant."""
    left, right, whole = f.as_literals()
    return left // 2, right // 2, whole, f.unit


def without_costs(f: Polynomial, columns: Indices) -> Polynomial:
    """f without the linear terms of these columns."""
    linear = f.linear.copy()
    linear[columns] = 0
    return replace(f, linear=linear)


def sum_of(size: int, parts: list[Summand], constant: Fraction) -> Polynomial:
    rows, columns, wholes, units = zip(*parts, strict=True)
    unit = Fraction(1, math.lcm(*(own.denominator for own in units)))
    scaled = [w.astype(object) * int(own / unit) for w, own in zip(wholes, units, strict=True)]
    terms = np.concatenate(rows), np.concatenate(columns), compact(np.concatenate(scaled))
    return Polynomial.from_terms(size, *terms, unit, constant)
