"""A general model whose variables each take one of several cases."""

import numbers
from collections.abc import Hashable, Mapping
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.formats.models.arrays import ModelArrays
from qubo_mip.formats.models.general import ModelData, check_names


class CaseModelData(ModelData):
    """Its columns are the bits (variable, case), and a solution is {variable: case}."""

    def __init__(self, arrays: ModelArrays, counts: Mapping[Hashable, int]) -> None:
        super().__init__(arrays)
        self._counts = counts

    def columns_of(self, solution: Any, what: str) -> Mapping[Hashable, Any]:
        check_names(solution, self._counts, what)
        for label, case in solution.items():
            if not isinstance(case, numbers.Real) or case not in range(self._counts[label]):
                last = self._counts[label] - 1
                raise InputError(f"variable {label!r} has the cases 0 to {last}, not {case!r}")
        return {
            (label, k): int(k == case)
            for label, case in solution.items()
            for k in range(self._counts[label])
        }

    def solution_of(self, columns: dict[Hashable, Any]) -> dict[Hashable, Any]:
        return {
            label: next(k for k in range(count) if columns[label, k])
            for label, count in self._counts.items()
        }
