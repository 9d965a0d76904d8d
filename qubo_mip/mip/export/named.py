"""A compiled model in its own sense and with names, as both file formats need it."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.errors import InputError
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.names import component_names, made_distinct
from qubo_mip.mip.program import Program, Rows

# HiGHS refuses or drops matrix entries outside this range, and both solvers read 1e20 as infinite.
_ENTRY_RANGE = (1e-9, 1e15)
_INFINITE = 1e20


class NamedModel:
    """It has no constant and no crossed bounds, since readers disagree on both."""

    def __init__(self, compiled: Compiled) -> None:
        self.program = compiled.program
        self.columns = component_names(compiled.variables, self.program.width)
        self.rows = component_names(compiled.constraints, len(self.program.rows))
        self._check_magnitudes()
        self._uncross_bounds()
        self._add_constant_column()
        program = self.program
        self.maximise = compiled.sign == -1
        self.cost = compiled.sign * program.cost
        self.quadratic = compiled.sign * program.quadratic
        self.binary = program.free_binaries

    def _uncross_bounds(self) -> None:
        """Readers refuse or repair an upper bound below the lower one, so it becomes a row."""
        program = self.program
        crossed = program.lower > program.upper
        if crossed.any():
            which = np.flatnonzero(crossed)
            rows = Rows.of_equal_length(which[:, None], 1, program.upper[which], program.width)
            self.program = replace(program, upper=np.where(crossed, np.inf, program.upper))
            self._add_rows(rows, [f"{self.columns[k]}_upper" for k in which])

    def _add_constant_column(self) -> None:
        """A column fixed at 1. It also serves readers that need a column, or a row as GLPK does."""
        program, rows = self.program, self.program.rows
        has_row = (np.isfinite(rows.lower) | np.isfinite(rows.upper)).any()
        needs_row = not has_row and not program.quadratic.nnz
        if program.width and not program.constant and not needs_row:
            return
        width, matrix, pairs = program.width + 1, rows.matrix, program.quadratic
        wider = csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(len(rows), width))
        self.program = Program(
            np.append(program.cost, program.constant),
            coo_array((pairs.data, pairs.coords), shape=(width, width)),
            0.0,
            replace(rows, matrix=wider),
            np.append(program.lower, 1.0),
            np.append(program.upper, 1.0),
            np.append(program.integer, False),
        )
        self.columns = made_distinct([*self.columns, "constant"])
        if needs_row:
            self._add_rows(Rows.of_equal_length(np.array([[width - 1]]), 1, 1, width), ["idle"])

    def _add_rows(self, rows: Rows, names: list[str]) -> None:
        program = self.program
        self.program = replace(program, rows=Rows.stack([program.rows, rows], program.width))
        self.rows = made_distinct(self.rows + names)

    def _check_magnitudes(self) -> None:
        program = self.program
        largest = max(program.magnitudes().max(initial=0), abs(program.constant))
        if largest >= _INFINITE:
            raise InputError(
                f"the objective has a coefficient of {largest:g}, which a solver would read as "
                "infinite; scale the data down"
            )
        entries = np.abs(program.rows.matrix.data)
        for entry in entries[(entries <= _ENTRY_RANGE[0]) | (entries >= _ENTRY_RANGE[1])][:1]:
            raise InputError(
                f"a constraint has a coefficient of {entry:g}, which solvers drop or refuse; "
                "scale it, or use a formulation whose rows hold no costs, such as standard"
            )


def number(value: float) -> str:
    """The shortest text that reads back as the same float."""
    if math.isinf(value):
        return "+inf" if value > 0 else "-inf"
    return repr(float(value) + 0.0).removesuffix(".0")
