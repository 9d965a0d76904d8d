"""Shor's bound over a structure: its valid rows and any conflicts get multipliers too.

With conflicts alone, this is the weighted Lovasz number (Stetsenko and Shor).
"""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.semidefinite.relaxation import check_spins
from qubo_mip.semidefinite.shor import shor_energy, spin_rows
from qubo_mip.structures.base import Structure


def shor_value(
    f: Polynomial, structure: Structure, conflicts: Indices | None, run: Run
) -> Fraction:
    check_spins(f.size)
    first, second = np.empty((2, 0), np.int64) if conflicts is None else conflicts
    rows = spin_rows(f.size, structure.valid_rows(), first, second)
    return f.value_at(
        max(shor_energy(f, run, "none", rows), Fraction(f.lowest_conceivable_energy()))
    )
