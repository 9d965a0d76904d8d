"""The values of a model's parameters and fixed variables, as they are to be read."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.numeric_types import native_numeric_types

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
                if (plain := _plain(value)) is not value:
                    entry.set_value(plain)
                    restore.callback(entry.set_value, value)
        for variable in model.component_data_objects(pyo.Var, active=True):
            if variable.fixed and (value := variable.value) is not None:
                plain = _plain(value)
                if (
                    variable.is_integer()
                    and 0 < abs(plain - np.rint(plain)) <= FEASIBILITY_TOLERANCE
                ):
                    plain = round(plain)
                if plain is not value:
                    variable.set_value(plain, skip_validation=True)
                    restore.callback(variable.set_value, value, skip_validation=True)
        yield


def _plain(value: Any) -> Any:
    if isinstance(value, np.number | np.bool_) and not isinstance(value, float):
        return value.item()
    # Pyomo knows such a type only once it has checked one against a numeric domain.
    if isinstance(value, Decimal | Fraction) and type(value) not in native_numeric_types:
        return int(value) if float(value).is_integer() and value == int(value) else float(value)
    return value
