"""Linear rows in a Pyomo model."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.modelling import for_each, weighted_sum
from qubo_mip.mip.program import Rows
from qubo_mip.structures.linear.inequality import Row


def add_linear_rows(exact: Sequence[Row], model: Any, separated: bool) -> Formulated:
    """A x <= b. In a solve, a row too fine for a solver is rounded, and checked lazily."""
    x = list(model.x.values())
    rows = [row.coarse() for row in exact] if separated else exact

    @for_each(model, range(len(rows)))
    def limit(r: int) -> Any:
        return weighted_sum(rows[r].values, (x[k] for k in rows[r].columns)) <= rows[r].limit

    delicate = [row for row in exact if separated and row.excess_bits]
    lazy = [partial(_violated_covers, delicate)] if delicate else []
    return Formulated(model, lambda _: np.empty(0), Callbacks(lazy=lazy))


def _violated_covers(rows: list[Row], point: Floats) -> Rows:
    """If the rounded point violates a row, one of the choices that count against it must change."""
    covers = []
    for row in rows:
        chosen = point[row.columns] > 0.5
        if row.whole @ chosen > row.whole_limit:
            against = (row.whole != 0) & (chosen == (row.whole > 0))
            signs, limit = np.sign(row.whole[against]), chosen[against].sum() - 1
            covers.append(
                Rows.of_equal_length(row.columns[against][None], signs, limit, len(point))
            )
    return Rows.stack(covers, len(point)).violated_at(point)
