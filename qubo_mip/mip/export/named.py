"""A compiled model in its own sense and with names, as both file formats need it."""

import math

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.mip.compiler import Compiled
from qubo_mip.mip.names import component_names

# HiGHS refuses or drops matrix entries outside this range, and both solvers read 1e20 as infinite.
_ENTRY_RANGE = (1e-9, 1e15)
_INFINITE = 1e20


class NamedModel:
    def __init__(self, compiled: Compiled) -> None:
        program = self.program = compiled.program
        self.maximise = compiled.sign == -1
        self.cost = compiled.sign * program.cost
        self.quadratic = compiled.sign * program.quadratic
        self.constant = compiled.sign * program.constant
        self.columns = component_names(compiled.variables)
        self.rows = component_names(compiled.constraints)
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


def number(value: float) -> str:
    """The shortest text that reads back as the same float."""
    if math.isinf(value):
        return "+inf" if value > 0 else "-inf"
    return repr(float(value) + 0.0).removesuffix(".0")
