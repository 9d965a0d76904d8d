"""The values of a model's parameters and fixed variables, as they are to be read."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.environ as pyo

from qubo_mip.core.errors import InputError
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE


@contextmanager
def plain_values(model: Any) -> Iterator[None]:
    """Meanwhile they are Python's numbers: Pyomo would compute in numpy's, which overflow.

    An integer that is fixed at another solver's 0.9999999999 counts as 1.
    """
    with ExitStack() as restore:
        for parameter in model.component_objects(pyo.Param):
            for entry in parameter.sparse_values() if parameter.mutable else ():
                value = entry(exception=False)
                if isinstance(value, Decimal | Fraction):
                    raise InputError(f"{entry.name} is a {type(value).__name__}; give a float")
                if _is_narrow(value):
                    entry.set_value(value.item())
                    restore.callback(entry.set_value, value)
        for variable in model.component_data_objects(pyo.Var, active=True):
            if variable.fixed and (value := variable.value) is not None:
                plain = value.item() if _is_narrow(value) else value
                if (
                    variable.is_integer()
                    and 0 < abs(plain - np.rint(plain)) <= FEASIBILITY_TOLERANCE
                ):
                    plain = round(plain)
                if plain is not value:
                    variable.set_value(plain, skip_validation=True)
                    restore.callback(variable.set_value, value, skip_validation=True)
        yield


def _is_narrow(value: Any) -> bool:
    return isinstance(value, np.number | np.bool_) and not isinstance(value, float)
