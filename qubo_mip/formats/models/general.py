"""A model from a file or another package that no plainer kind of problem holds."""

from collections.abc import Container, Hashable, Mapping
from fractions import Fraction
from typing import Any

from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.names import entries_under
from qubo_mip.core.problem import Family, Problem, ProblemData
from qubo_mip.formats.models.arrays import ModelArrays, in_decimals, int_if_whole

_entry = entries_under("qubo_mip.formats.models")

MODEL = Family(
    "General models from files",
    "qubo_mip.formats.models.driver",
    {"as-written": _entry("driver:build", "the file's own columns and rows")},
    {
        "mip": _entry("driver:solve", "the model as it stands, on a solver"),
        "sdp": _entry("driver:solve", "our own search on the semidefinite bound"),
        "tabu": _entry("driver:solve", "tabu search"),
    },
    {},
    {},
)
_NO_BITS = "a solution of a general model is a value for each variable, and has no form in bits"


class ModelData(ProblemData):
    family, is_model = MODEL, True

    def __init__(self, arrays: ModelArrays) -> None:
        """Its sums are merged, and their factors are checked."""
        super().__init__(arrays.sense)
        self.arrays, self.labels = arrays, arrays.labels

    def identity(self) -> tuple[Any, ...]:
        """It has none of its own: its Pyomo model stands for it."""
        return ()

    def encode(self, solution: Any) -> Bits:
        raise InputError(_NO_BITS)

    def decode(self, x: Bits) -> Any:
        raise InputError(_NO_BITS)

    def value(self, x: Bits) -> Fraction:
        raise InputError(_NO_BITS)

    def value_of(self, solution: Any) -> Fraction:
        from qubo_mip.formats.models.points import objective_at

        return self.sign * objective_at(self.arrays, self._in_order(solution))

    def columns_of(self, solution: Any, what: str) -> Mapping[Hashable, Any]:
        """The values that a solution or a start gives the columns, by their labels."""
        check_names(solution, set(self.labels), what)
        return solution

    def solution_of(self, columns: dict[Hashable, Any]) -> dict[Hashable, Any]:
        """The solution that these values of the columns stand for."""
        return columns

    def _in_order(self, solution: Any) -> list[int | Fraction]:
        """A variable that its bounds fix may be left out."""
        solution = self.columns_of(solution, "solution")
        values = []
        for label, low, high in zip(self.labels, self.arrays.lower, self.arrays.upper, strict=True):
            if label not in solution and low != high:
                raise InputError(f"the solution has no value for variable {label!r}")
            value = solution.get(label, low)
            values.append(in_decimals(int_if_whole(exact_number(value, f"the value of {label!r}"))))
        return values


def check_names(solution: Any, known: Container[Hashable], what: str) -> None:
    if not isinstance(solution, Mapping):
        raise InputError(f"a {what} of a model is a dict from the names of variables to values")
    for label in solution:
        if label not in known:
            raise InputError(f"the {what} names {label!r}, which is not a variable")


class ModelProblem(Problem):
    """A solution is {name: value}. It may miss a row or a bound by a solver's usual tolerance."""

    _data: ModelData

    def __init__(self, data: ModelData) -> None:
        self._data = data

    def __repr__(self) -> str:
        arrays = self._data.arrays
        return f"<model: {self.sense}, {arrays.size} variables, {len(arrays.row_names)} rows>"
