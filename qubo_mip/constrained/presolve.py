"""The reductions that are valid under rows. Each keeps at least one optimum."""

from dataclasses import replace

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.propagation import Propagator
from qubo_mip.constrained.substitution import with_fixings
from qubo_mip.core.arrays import FREE, Bits, Indices
from qubo_mip.core.exact import compact, sum_by
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run

_MOST_ROUNDS = 10


def presolved(program: BinaryProgram, run: Run) -> tuple[BinaryProgram, Bits] | None:
    """The program of the variables that stay FREE, and the others' values; None if infeasible."""
    fixed = np.full(program.size, FREE, np.int8)
    for _ in range(_MOST_ROUNDS if run.options.presolve else 0):
        if run.stop or not len(program.rows):
            break
        probed = Propagator(program).probe(dominant_values(program))
        if probed is None:
            return None
        partial, exclusions = probed
        program = replace(program, objective=_without_known_products(program.objective, exclusions))
        if (partial == FREE).all():
            break
        fixed[fixed == FREE] = partial
        program = with_fixings(program, partial)
    if len(program.rows) and Propagator(program).propagate(fixed[fixed == FREE]) is None:
        return None
    return program, fixed


def dominant_values(program: BinaryProgram, least_saving: int = 0) -> Bits:
    """A value that always saves this much energy over the other, and that no row minds."""
    f, sides = program.objective, program.linked_rows.one_sided().matrix
    ends, twice = np.append(f.first, f.second), np.tile(f.quadratic, 2)
    partial = np.full(f.size, FREE, np.int8)
    for value, sign in ((1, -1), (0, 1)):
        saving = sign * f.linear + sum_by(ends, np.minimum(sign * twice, 0), f.size)
        is_locked = np.isin(np.arange(f.size), sides.indices[sign * sides.data < 0])
        partial[(saving >= least_saving) & ~is_locked] = value
    return partial


def _without_known_products(f: Polynomial, exclusions: Indices) -> Polynomial:
    """Where two literals exclude each other, the product of their variables is linear in them."""
    if not len(exclusions):
        return f
    _, term, which = np.intersect1d(
        f.first * f.size + f.second, exclusions // 2 @ [f.size, 1], return_indices=True
    )
    if not len(term):
        return f
    left, right = exclusions[which].T
    cancelling = (left, right, f.quadratic[term] * (2 * ((left + right) % 2) - 1))
    left, right, whole = map(np.append, f.as_literals(), cancelling)
    return Polynomial.from_literals(f.size, left, right, compact(whole), f.unit, f.constant)
