"""Reading a mixed-integer program as a quadratic function of its binaries under the other rows."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.substitution import ONE, Monomials, program_of
from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.exact import compact, to_floats
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows
from qubo_mip.recognition.defined_columns import DefinedColumns
from qubo_mip.recognition.glover_columns import GloverColumns
from qubo_mip.recognition.product_columns import NO_PARENT, find_product_columns
from qubo_mip.recognition.statement import Statement

_MANY_LINEAR = 200
"""So many binaries without a product would swell the semidefinite matrix, and add little to it."""


@dataclass(frozen=True)
class Restatement:
    """The same problem exactly, over the `decisions`, their products, and the `others`."""

    objective: Polynomial
    rows: Rows
    pairs: Indices
    decisions: Indices
    others: Indices
    """The continuous and general integer columns, and perhaps binaries that have no product."""
    other_costs: Floats
    monomials: Monomials
    """What the decisions make of every column but the others."""
    found_products: int
    """How many of the model's own columns stand for products."""
    idle: Floats
    """The best value of each column that is in no row and no product, and 0 for the rest."""
    defined: DefinedColumns
    glover: GloverColumns

    @property
    def size(self) -> int:
        return len(self.decisions)

    @property
    def products(self) -> int:
        """How many pairs of decisions have a product, in the objective or in a row."""
        f = self.objective
        if not len(self.pairs):
            return len(f.first)
        return len(np.union1d(f.first * f.size + f.second, self.pairs @ [f.size, 1]))

    @property
    def is_mixed(self) -> Mask:
        """For each row, whether it holds one of the others."""
        return np.asarray(np.diff(self.rows.matrix[:, self.size + len(self.pairs) :].indptr) > 0)

    @cached_property
    def binary_program(self) -> BinaryProgram:
        """For a restatement with no other columns."""
        return program_of(self.objective, self.rows, self.pairs)

    def point(self, x: Bits, others: Floats | float = 0.0) -> Floats:
        """All the columns, from the values of the decisions and of the others."""
        point = self.idle + self.monomials.values(x, len(self.idle))
        point[self.others] = others
        return self.defined.fill_in(self.glover.fill_in(point))


def restatement_of(
    statement: Statement, keep_binaries: bool = False, keep_integers: bool = False
) -> Restatement:
    """With `keep_binaries`, no binary is counted among the other columns. With `keep_integers`,
    none of those is given its best value beforehand, so that poorer solutions remain too.
    """
    defined = DefinedColumns(statement)
    glover = GloverColumns(defined.removed())
    statement = glover.removed()
    f, program, known = statement.objective, statement.program, statement.products
    width, own = program.width, np.arange(program.width)
    is_factor = np.isin(own, np.concatenate([f.first, f.second, known[:, 1:].ravel()]))
    is_given = np.isin(own, np.append(known[:, 0], statement.absent))
    cost_sign = (f.linear > 0).astype(np.int64) - (f.linear < 0)
    cheapest = np.clip(
        np.select([cost_sign > 0, cost_sign < 0], [-np.inf, np.inf]), program.lower, program.upper
    )
    is_idle = ~is_factor & ~is_given & ~np.isin(own, program.rows.matrix.indices)
    stays = program.integer & (program.lower < program.upper) & keep_integers
    is_idle &= (program.lower <= program.upper) & np.isfinite(cheapest) & ~stays
    paying = np.flatnonzero(is_idle & (cost_sign != 0)).tolist()
    paid = sum(int(f.linear[k]) * Fraction(cheapest[k]) for k in paying)
    f = replace(f, constant=f.value_at(paid))
    is_open = ~is_given & ~is_idle
    # A known product is no parent, since that would raise the degree.
    as_parents = replace(program, integer=program.integer & ~is_given)
    found = find_product_columns(as_parents, cost_sign, is_open & ~is_factor & ~stays)
    is_open[found.columns] = False
    is_decision = is_open & program.binaries
    if not keep_binaries:
        is_linear = is_decision & ~is_factor & ~np.isin(own, found.parents)
        is_decision &= ~_better_relaxed(
            program.rows, is_linear, is_decision, is_open & ~is_decision
        )
    decisions, others = np.flatnonzero(is_decision), np.flatnonzero(is_open & ~is_decision)

    place = np.append(np.cumsum(is_decision) - 1, ONE)
    assert place[NO_PARENT] == ONE
    first, second = place[found.parents]
    one, size = np.full(len(first), ONE), len(decisions)
    monomials = Monomials(
        np.concatenate([decisions, known[:, 0], *[found.columns] * 4]),
        np.concatenate([place[decisions], place[known[:, 1]], one, first, second, first]),
        np.concatenate([place[decisions], place[known[:, 2]], one, one, one, second]),
        np.append(np.ones(size + len(known), np.int64), found.coefficients),
    )

    is_needed = ~found.own_rows & (
        np.isfinite(program.rows.lower) | np.isfinite(program.rows.upper)
    )
    rows = program.rows[is_needed]
    is_continuous = ~program.integer & np.isin(own, others)
    slack = statement.tolerance[is_needed] * (abs(rows.matrix) @ is_continuous == 0)
    held = decisions[(program.lower[decisions] > 0) | (program.upper[decisions] < 1)]
    unit_rows = csr_array((np.ones(len(held)), held, np.arange(len(held) + 1)), (len(held), width))
    rows = Rows.stack(
        [
            Rows(rows.matrix, rows.lower - slack, rows.upper + slack),
            Rows(unit_rows, program.lower[held], program.upper[held]),
        ],
        width,
    )
    return Restatement(
        f if size == width else _objective(f, monomials, place, size),
        *monomials.rewrite(rows, size, others),
        decisions,
        others,
        to_floats(f.linear[others], f.unit),
        monomials,
        int(np.count_nonzero(found.coefficients[3])) + len(glover),
        np.where(is_idle, cheapest, 0),
        defined,
        glover,
    )


def _better_relaxed(rows: Rows, is_linear: Mask, is_decision: Mask, is_other: Mask) -> Mask:
    """Among the binaries without a product: all if they are many, and else those that share a row
    with another column, as a fixed charge does. A solver then chooses them along with those.
    """
    if is_linear.sum() >= max(_MANY_LINEAR, 2 * (is_decision & ~is_linear).sum()):
        return is_linear
    is_mixed = rows.any_in_row(is_other[rows.matrix.indices])
    return is_linear & np.isin(np.arange(rows.width), rows.matrix[is_mixed].indices)


def _objective(f: Polynomial, monomials: Monomials, place: Indices, size: int) -> Polynomial:
    column, first, second, coefficient = monomials
    whole = np.append(f.linear[column].astype(object) * coefficient, f.quadratic)
    left, right = (
        2 * np.append(np.where(own == ONE, size, own), place[theirs])
        for own, theirs in ((first, f.first), (second, f.second))
    )
    return Polynomial.from_literals(size, left, right, compact(whole), f.unit, f.constant)
