"""Values as JSON and raw arrays. Decoding makes only the kinds that are listed here."""

import dataclasses
import math
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

_KINDS = {
    "record": "search.saved:SavedRecord",
    "tree": "search.saved:SavedTree",
    "node": "search.nodes:Node",
    "polynomial": "core.polynomial:Polynomial",
    "rows": "mip.program:Rows",
    "graph": "graphs.adjacency:Graph",
    "reduction": "qubo.presolve.reduction:Reduction",
    "lifting": "qubo.presolve.lifting:Lifting",
    "semidefinite root": "semidefinite.warm_start:RootProgress",
    "semidefinite start": "semidefinite.warm_start:WarmStart",
    "row prices": "semidefinite.side_rows:Bequest",
    "frame": "semidefinite.frame:Frame",
    "search under rows": "constrained.sdp_search:SdpState",
    "lagrangian search": "conflicts.branching:LagrangianState",
    "subproblem": "quadratic.relaxation:Subproblem",
    "spanning tree": "structures.tree.kernels:TreeShape",
    "assignment": "structures.assignment.kernels:AssignmentShape",
    "linear system": "structures.linear.kernels:LinearShape",
    "with side rows": "structures.side_rows.kernels:SidedShape",
}
"""Their names and fields are part of the file format, so a change needs a migration."""
_NAMES = {f"qubo_mip.{place}": name for name, place in _KINDS.items()}
_LARGEST_PLAIN = 2**63


class Encoder:
    def __init__(self) -> None:
        self.arrays: list[NDArray[Any]] = []
        self._places: dict[int, int] = {}
        """Sibling nodes share their arrays, and so does the file."""

    def encoded(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, str):
            return value
        if isinstance(value, int):
            return value if abs(value) < _LARGEST_PLAIN else {"whole": hex(value)}
        if isinstance(value, float):
            return value if math.isfinite(value) else {"float": str(value)}
        if type(value) in (tuple, list):
            return [self.encoded(part) for part in value]
        if isinstance(value, Fraction):
            return {"fraction": self.encoded(value.as_integer_ratio())}
        if isinstance(value, dict):
            return {"table": {key: self.encoded(part) for key, part in value.items()}}
        if isinstance(value, csr_array):
            return {"sparse": self.encoded((value.data, value.indices, value.indptr, value.shape))}
        name, fields = _layout(value.__class__)
        return {name: {field: self.encoded(getattr(value, field)) for field in fields}}

    def _array(self, array: NDArray[Any]) -> Any:
        if array.dtype == object:
            return {"objects": self.encoded((array.shape, array.ravel().tolist()))}
        if id(array) not in self._places:
            self._places[id(array)] = len(self.arrays)
            self.arrays.append(array)
        return {"array": self._places[id(array)]}


def decoded(value: Any, arrays: list[NDArray[Any]]) -> Any:
    """Lists come back as tuples."""
    if isinstance(value, list):
        return tuple(decoded(part, arrays) for part in value)
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if isinstance(content, dict):
        fields = {key: decoded(part, arrays) for key, part in content.items()}
        return fields if kind == "table" else _class_of(kind)(**fields)
    content = decoded(content, arrays)
    match kind:
        case "array":
            return arrays[content]
        case "whole":
            return int(content, 16)
        case "float":
            return float(content)
        case "fraction":
            return Fraction(*content)
        case "sparse":
            return csr_array(content[:3], shape=content[3])
        case "objects":
            return np.array(content[1], object).reshape(content[0])
    raise KeyError(kind)


@cache
def _layout(kind: Any) -> tuple[str, list[str]]:
    fields = getattr(kind, "_fields", None) or [own.name for own in dataclasses.fields(kind)]
    return _NAMES[f"{kind.__module__}:{kind.__name__}"], list(fields)


@cache
def _class_of(name: str) -> Any:
    module, _, kind = _KINDS[name].partition(":")
    return getattr(import_module(f"qubo_mip.{module}"), kind)
