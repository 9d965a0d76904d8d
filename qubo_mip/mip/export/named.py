"""A compiled model in its own sense and with names, as both file formats need it."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from qubo_mip.core.errors import InputError
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.names import component_names
from qubo_mip.mip.program import Program

# HiGHS refuses or drops matrix entries outside this range, and both solvers read 1e20 as infinite.
_ENTRY_RANGE = (1e-9, 1e15)
_INFINITE = 1e20


class NamedModel:
    def __init__(self, compiled: Compiled) -> None:
        program = compiled.program
        self.columns = component_names(compiled.variables, program.width)
        if len(program.rows) and not program.width:
            program, self.columns = _with_an_idle_column(program), ["idle"]
        self.program = program
        self.maximise = compiled.sign == -1
        self.cost = compiled.sign * program.cost
        self.quadratic = compiled.sign * program.quadratic
        self.constant = compiled.sign * program.constant
        self.rows = component_names(compiled.constraints, len(program.rows))
        self.binary = program.integer & (program.lower == 0) & (program.upper == 1)
        self._check_magnitudes()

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


def _with_an_idle_column(program: Program) -> Program:
    """A file cannot hold a row unless it has a column."""
    zero = np.zeros(1)
    rows = replace(program.rows, matrix=csr_array((len(program.rows), 1)))
    return Program(zero, coo_array((1, 1)), program.constant, rows, zero, zero, zero != 0)


def number(value: float) -> str:
    """The shortest text that reads back as the same float."""
    if math.isinf(value):
        return "+inf" if value > 0 else "-inf"
    return repr(float(value) + 0.0).removesuffix(".0")
