"""What a built model remembers of its problem, and how much of it survives the user's edits."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from types import NoneType
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import ProblemData
from qubo_mip.mip.callbacks import Callbacks, Separator
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.domains import domains_of
from qubo_mip.mip.formulated import Formulated
from qubo_mip.mip.program import Rows


class Completion:
    """Gives all the variables of a built model their values at a solution."""

    def __init__(self, helpers: Callable[[Bits], Floats]) -> None:
        self._helpers = helpers

    def point_of(self, x: Bits) -> Floats:
        return np.concatenate([x, self._helpers(x)], dtype=np.float64)

    def __deepcopy__(self, memo: object) -> "Completion":
        return self

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A local function cannot be pickled; the model then does without."""
        return NoneType, ()


@dataclass
class Origin:
    """Pyomo's `clone` copies it, and points the copy at the clone's variables and rows."""

    problem: ProblemData
    formulation: str
    decisions: list[Any]
    cuts: tuple[Separator, ...]
    lazy: tuple[Separator, ...]
    completion: Completion | None
    variables: list[Any]
    """The decisions, and then the formulation's helpers."""
    domains: Floats
    """Their lower bounds, upper bounds and integrality as built, a row each."""
    premises: list[tuple[Any, Any]]
    """The formulation's constraints, each with its expression as built."""
    objective: Any
    """Its expression as built."""

    @property
    def is_quadratic(self) -> bool:
        """Whether the formulation's point is to leave the objective quadratic."""
        return self.formulation in ("quadratic", "convex")

    def callbacks(self, compiled: Compiled) -> Callbacks:
        """Lazy rows are part of the model. Cuts apply only while the user has merely added."""
        if not self.cuts and not self.lazy:
            return Callbacks()
        columns = compiled.columns_of(self.variables)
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

    def is_intact(self, compiled: Compiled) -> bool:
        """Whether the user has only added to the model, and left the helpers alone."""
        columns = compiled.columns_of(self.variables)
        if columns is None or self.completion is None or compiled.added_costs is None:
            return False
        program, count = compiled.program, len(self.decisions)
        helpers = columns[count:]
        domains = program.lower[helpers], program.upper[helpers], program.integer[helpers]
        is_added = np.ones(len(program.rows), np.bool_)
        is_added[: len(compiled.constraints)] = self.are_added(compiled.constraints)
        return (
            compiled.sign == self.problem.sign
            and not np.isin(list(compiled.added_costs[1]), helpers).any()
            and np.array_equal(domains, self.domains[:, count:])
            and not program.rows.matrix[is_added][:, helpers].nnz
            and self._domains_kept(compiled, columns)
            and self._rows_kept(compiled)
        )

    def is_unchanged(self, compiled: Compiled) -> bool:
        """For an intact model: whether it still is the problem and nothing else."""
        program = compiled.program
        return (
            len(compiled.constraints) == len(self.premises)
            and len(compiled.variables) == len(self.variables)
            and compiled.added_costs == (Fraction(0), {})
            and np.array_equal(
                np.array([program.lower, program.upper, program.integer])[:, : len(self.variables)],
                self.domains,
            )
        )

    def are_added(self, constraints: list[Any]) -> list[bool]:
        """For each, whether it is the user's and not the formulation's."""
        own = {id(row) for row, _ in self.premises}
        return [id(row) not in own for row in constraints]

    def _rows_kept(self, compiled: Compiled) -> bool:
        present = set(map(id, compiled.constraints))
        return all(id(row) in present and row.expr is built for row, built in self.premises)

    def _domains_kept(self, compiled: Compiled, columns: Indices) -> bool:
        program, (low, high, integer) = compiled.program, self.domains
        within = (program.lower[columns] >= low) & (program.upper[columns] <= high)
        return bool((within & (program.integer[columns] >= integer)).all())


def attach_origin(
    model: Any, problem: ProblemData, formulation: str, formulated: Formulated | None = None
) -> None:
    callbacks = formulated.callbacks if formulated else Callbacks()
    variables = list(model.component_data_objects(pyo.Var))
    model._qubo_mip_origin = Origin(  # noqa: SLF001
        problem,
        formulation,
        list(model.x.values()),
        tuple(callbacks.cuts),
        tuple(callbacks.lazy),
        Completion(formulated.helpers) if formulated else None,
        variables,
        np.array(domains_of(variables), np.float64),
        [(row, row.expr) for row in model.component_data_objects(pyo.Constraint)],
        model.objective.expr,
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
