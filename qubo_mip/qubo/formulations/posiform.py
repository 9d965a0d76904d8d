"""What the formulations over the terms of a posiform share."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Bits, Floats, Indices


def literal_expressions(x: Any) -> list[Any]:
    """x_i and 1 - x_i for each variable, and then 1."""
    return [form for variable in x.values() for form in (variable, 1 - variable)] + [1]


def products_at(bits: Bits, left: Indices, right: Indices) -> Floats:
    truth = np.append(np.stack([bits, 1 - bits], axis=1), 1)
    return np.asarray(truth[left] * truth[right], np.float64)


def overlaps(size: int, left: Indices, right: Indices) -> tuple[csr_array, Floats]:
    """(matrix, constant) such that row k is u + v - 1 for the literals of term k."""
    literals, term = np.append(left, right), np.tile(np.arange(len(left)), 2)
    variable, negated = np.divmod(literals, 2)
    used = variable < size
    entries = (1.0 - 2 * negated[used], (term[used], variable[used]))
    constant = (negated | ~used).reshape(2, -1).sum(axis=0) - 1.0
    return csr_array(entries, shape=(len(left), size)), constant
