"""What a built model remembers of its problem, and how much of it survives the user's edits."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import ProblemData
from qubo_mip.mip.callbacks import Callbacks, Separator
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.program import Rows


@dataclass
class Origin:
    """Pyomo's `clone` copies it, and points the copy at the clone's variables and rows."""

    problem: ProblemData
    formulation: str
    decisions: list[Any]
    cuts: tuple[Separator, ...]
    lazy: tuple[Separator, ...]
    variables: list[tuple[Any, tuple[Any, Any], bool]]
    """The columns of the separators, each with its bounds and integrality as built."""
    premises: list[tuple[Any, Any]]
    """The constraints from which the cuts follow, each with its expression as built."""
    objective: tuple[Any, Any, Any]
    """With its expression and sense as built."""
    tolerance: Fraction | None

    @property
    def is_quadratic(self) -> bool:
        """Whether the formulation's point is to leave the objective quadratic."""
        return self.formulation in ("quadratic", "convex")

    def callbacks(self, compiled: Compiled) -> Callbacks:
        """Lazy rows are part of the model. Cuts apply only while the user has merely added."""
        if not self.cuts and not self.lazy:
            return Callbacks()
        columns = compiled.columns_of([variable for variable, _, _ in self.variables])
        intact = columns is not None and self._domains_kept(compiled, columns)
        if columns is None or not intact:
            if self.lazy:
                raise InputError(
                    f"the formulation {self.formulation} has lazy rows, which need its variables "
                    "with the domains that they were built with; use a compact formulation"
                )
            return Callbacks()
        implied = self._rows_kept(compiled)
        return Callbacks(
            cuts=[_widened(find, columns) for find in self.cuts if implied],
            lazy=[_widened(find, columns) for find in self.lazy],
        )

    def is_only_restricted(self, compiled: Compiled) -> bool:
        """Whether the model still measures its solutions by the problem's objective."""
        objective, expression, sense = self.objective
        columns = compiled.columns_of([variable for variable, _, _ in self.variables])
        same = objective.active and objective.expr is expression and objective.sense == sense
        return (
            same
            and columns is not None
            and self._domains_kept(compiled, columns)
            and self._rows_kept(compiled)
        )

    def _rows_kept(self, compiled: Compiled) -> bool:
        present = set(map(id, compiled.constraints))
        return all(id(row) in present and row.expr is built for row, built in self.premises)

    def _domains_kept(self, compiled: Compiled, columns: Indices) -> bool:
        program = compiled.program
        return all(
            (low is None or program.lower[column] >= low)
            and (high is None or program.upper[column] <= high)
            and (program.integer[column] or not integer)
            for column, (_, (low, high), integer) in zip(columns, self.variables, strict=True)
        )


def attach_origin(
    model: Any,
    problem: ProblemData,
    formulation: str,
    callbacks: Callbacks,
    tolerance: Fraction | None = None,
) -> None:
    separates = callbacks.cuts or callbacks.lazy or tolerance
    variables = model.component_data_objects(pyo.Var) if separates else []
    rows = model.component_data_objects(pyo.Constraint) if callbacks.cuts or tolerance else []
    model._qubo_mip_origin = Origin(  # noqa: SLF001
        problem,
        formulation,
        list(model.x.values()),
        tuple(callbacks.cuts),
        tuple(callbacks.lazy),
        [(variable, variable.bounds, variable.is_integer()) for variable in variables],
        [(row, row.expr) for row in rows],
        (model.objective, model.objective.expr, model.objective.sense),
        tolerance,
    )


def origin_of(model: Any) -> Origin | None:
    """The model's own origin. A nested one is refused if its lazy rows would be lost."""
    for block in model.block_data_objects(active=True):
        inner = getattr(block, "_qubo_mip_origin", None)
        if block is not model and inner is not None and inner.lazy:
            raise InputError(
                f"the block {block.name} has lazy rows, which work only in a model of its own; "
                "build it with a compact formulation"
            )
    return getattr(model, "_qubo_mip_origin", None)


def _widened(separate: Separator, columns: Indices) -> Separator:
    def in_all_columns(point: Floats) -> Rows:
        rows = separate(point[columns])
        entries = (rows.matrix.data, columns[rows.matrix.indices], rows.matrix.indptr)
        matrix = csr_array(entries, shape=(len(rows), len(point)), dtype=np.float64)
        return Rows(matrix, rows.lower, rows.upper)

    return in_all_columns
