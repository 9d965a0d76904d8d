"""A general model in which some variables are spins. Each has the column x = (s + 1) / 2."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import sum_by
from qubo_mip.core.problem import data_of
from qubo_mip.formats.models.arrays import NO_FACTOR, ModelArrays, Sums, int_if_whole
from qubo_mip.formats.models.general import ModelData, ModelProblem
from qubo_mip.formats.models.problems import general_problem


class SpinModelData(ModelData):
    def __init__(self, stated: ModelArrays, is_spin: Mask) -> None:
        super().__init__(data_of(general_problem(_in_bits(stated, is_spin))).arrays)
        self.stated = replace(
            stated, objective=stated.objective.merged(), rows=stated.rows.merged()
        )
        """In terms of the spins."""
        self.spins = dict.fromkeys(self.labels[k] for k in np.flatnonzero(is_spin).tolist())

    def columns_of(self, solution: Any, what: str) -> Mapping[Hashable, Any]:
        values = dict(super().columns_of(solution, what))
        for label in filter(values.__contains__, self.spins):
            if not np.isscalar(values[label]) or values[label] not in (-1, 1):
                raise InputError(f"variable {label!r} must be -1 or 1, not {values[label]!r}")
            values[label] = int(values[label] == 1)
        return values

    def solution_of(self, columns: dict[Hashable, Any]) -> dict[Hashable, Any]:
        return columns | {label: 2 * columns[label] - 1 for label in self.spins}


def with_spins(stated: ModelArrays, is_spin: Mask) -> ModelProblem:
    """No spin is in a long product. The bounds that the model gives for a spin do not count."""
    return ModelProblem(SpinModelData(stated, is_spin))


def _in_bits(model: ModelArrays, is_spin: Mask) -> ModelArrays:
    by_column = np.append(is_spin, np.zeros(len(model.long_products), np.bool_))
    objective, (offset,) = _substituted(model.objective, 1, by_column)
    rows, constants = _substituted(model.rows, len(model.row_names), by_column)
    return replace(
        model,
        lower=[0 if spin else low for spin, low in zip(is_spin, model.lower, strict=True)],
        upper=[1 if spin else high for spin, high in zip(is_spin, model.upper, strict=True)],
        objective=objective,
        offset=model.offset + offset,
        rows=rows,
        row_lower=[low - c for low, c in zip(model.row_lower, constants, strict=True)],
        row_upper=[high - c for high, c in zip(model.row_upper, constants, strict=True)],
    )


def _substituted(sums: Sums, count: int, is_spin: Mask) -> tuple[Sums, list[int | Fraction]]:
    """Each factor is a x + b: 2 x - 1 for a spin, and 0 x + 1 for NO_FACTOR, which comes last."""
    a, b = np.append(1 + is_spin, 0), np.append(-1 * is_spin, 1)
    u, v, whole = sums.first, sums.second, sums.whole.astype(object)
    pairs, firsts, seconds = (
        Sums.of_whole(whole * factor, sums.unit, first, second, sums.row)
        for factor, first, second in (
            (a[u] * a[v], u, v),
            (a[u] * b[v], u, NO_FACTOR),
            (b[u] * a[v], v, NO_FACTOR),
        )
    )
    constants = sum_by(sums.row, whole * (b[u] * b[v]), count)
    return pairs + firsts + seconds, [int_if_whole(sums.unit * c) for c in constants.tolist()]
