"""An integer that has digits is replaced by them everywhere, so that only binaries are left."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.exact import compact
from qubo_mip.mip.columns import DerivedColumns
from qubo_mip.mip.program import Rows
from qubo_mip.recognition.statement import Statement, as_summand, sum_of, without_costs

_ROUNDING = 2.0**-50


def in_digits(statement: Statement, derived: DerivedColumns) -> Statement:
    """Each integer stays only in the row that defines it, and as a continuous column."""
    if not derived.digits:
        return statement
    f, program = statement.objective, statement.program
    integers = np.array([z for z, _, _ in derived.digits])
    owner = np.repeat(integers, [len(digits) for _, _, digits in derived.digits])
    digits = np.concatenate([own for _, _, own in derived.digits])
    weights = np.array([w for _, own, _ in derived.digits for w in own.weights], object)

    stays = ~np.isin(np.arange(f.size), integers)
    costs = compact(f.linear[owner].astype(object) * weights)
    at_lows = sum(int(f.linear[z]) * own.low for z, own, _ in derived.digits)
    parts = [as_summand(without_costs(f, integers)), (digits, digits, costs, f.unit)]

    rows, kept = program.rows, np.flatnonzero(stays)
    places = np.append(kept, owner), np.append(kept, digits)
    entries = np.append(np.ones(len(kept)), weights.astype(np.float64))
    matrix = csr_array(rows.matrix @ csr_array((entries, places), shape=(f.size, f.size)))
    matrix.eliminate_zeros()
    lows = np.zeros(f.size)
    lows[integers] = [own.low for _, own, _ in derived.digits]
    shift = rows.matrix @ lows
    reach = np.where(stays, 0, np.maximum(-program.lower, program.upper))
    error = _ROUNDING * np.diff(rows.matrix.indptr) * (abs(rows.matrix) @ reach)
    error += _ROUNDING * rows.limit_sizes() * (error > 0)
    rewritten = Rows(matrix, rows.lower - shift - error, rows.upper - shift + error)
    is_needed = (np.diff(matrix.indptr) > 0) | (rewritten.lower > 0) | (rewritten.upper < 0)
    return replace(
        statement,
        objective=sum_of(f.size, parts, f.value_at(at_lows)),
        program=replace(
            program,
            rows=Rows.stack([rewritten[is_needed], derived.digit_rows(f.size)], f.size),
            integer=program.integer & stays,
        ),
        tolerance=np.append(statement.tolerance[is_needed], np.zeros(len(integers))),
    )
