"""Linear rows in a Pyomo model."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.guard import cover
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
    covers = [
        cover(row.columns, row.whole, point)
        for row in rows
        if row.whole @ (point[row.columns] > 0.5) > row.whole_limit
    ]
    return Rows.stack(covers, len(point)).violated_at(point)
