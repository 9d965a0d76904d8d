"""Shor's bound with x_u x_v = 0 on each edge, which is the weighted Lovasz number."""

from dataclasses import replace
from fractions import Fraction

from qubo_mip.applications.stable.problems import VertexSetData
from qubo_mip.core.run import Run
from qubo_mip.semidefinite.relaxation import check_spins
from qubo_mip.semidefinite.shor import shor_energy, spin_rows


def lovasz_bound(problem: VertexSetData, run: Run) -> Fraction:
    f = problem.polynomial.complemented() if problem.complemented else problem.polynomial
    check_spins(f.size)
    linear = replace(f, first=f.first[:0], second=f.second[:0], quadratic=f.quadratic[:0])
    energy = shor_energy(linear, run, "none", spin_rows(f.size, (), f.first, f.second))
    return f.value_at(max(energy, Fraction(f.lowest_conceivable_energy())))
