"""Recognising the model of another package by the name of its class."""

import numbers
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from qubo_mip.applications.ising import Ising
from qubo_mip.core.problem import Problem
from qubo_mip.qubo.problem import Qubo
from qubo_mip.qubo.terms import is_dimod_model

_PAULI_OPERATOR = ("qiskit", "SparsePauliOp")
_CONVERTERS = {
    ("dimod", "ConstrainedQuadraticModel"): ("from_dimod", "constrained"),
    ("dimod", "QuadraticModel"): ("from_dimod", "quadratic"),
    ("dimod", "DiscreteQuadraticModel"): ("from_dimod", "discrete"),
    ("dimod", "BinaryPolynomial"): ("from_dimod", "polynomial"),
    ("docplex", "Model"): ("from_docplex", "model"),
    ("gurobipy", "Model"): ("from_gurobi", "model"),
    ("qiskit_optimization", "QuadraticProgram"): ("from_qiskit", "quadratic_program"),
    _PAULI_OPERATOR: ("from_qiskit", "pauli_operator"),
}
"""From a package and its class to a module of this folder and its function."""


def converted(source: Any) -> Any:
    """The model of another package becomes a problem; anything else stays."""
    convert = converter_of(source)
    return source if convert is None else convert(source)


def converter_of(source: Any) -> Callable[[Any], Problem] | None:
    if isinstance(source, tuple):
        return _of_tuple(source)
    for kind in _classes(source):
        if kind in _CONVERTERS:
            return _loaded(kind)
    return _binary_quadratic if is_dimod_model(source) else None


def _of_tuple(parts: tuple[Any, ...]) -> Callable[[Any], Problem] | None:
    """What `to_qubo` and `to_ising` return: the terms, and then the offset."""
    if len(parts) not in (2, 3) or not isinstance(parts[-1], numbers.Number):
        return None
    if len(parts) == 2 and _PAULI_OPERATOR in _classes(parts[0]):
        return lambda own: _loaded(_PAULI_OPERATOR)(*own)
    if isinstance(parts[-2], Mapping) or len(getattr(parts[-2], "shape", ())) == 2:
        return lambda own: Qubo(*own) if len(own) == 2 else Ising(*own)
    return None


def _binary_quadratic(model: Any) -> Problem:
    if model.vartype.name == "BINARY":
        return Qubo(model)
    return Ising(dict(model.linear), dict(model.quadratic), model.offset)


def _classes(source: object) -> list[tuple[str, str]]:
    return [(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__]


def _loaded(kind: tuple[str, str]) -> Callable[..., Problem]:
    module, function = _CONVERTERS[kind]
    return getattr(import_module(f"{__package__}.{module}"), function)
