"""From the variables, objective and constraints of another package's model to a problem."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers, exact_number
from qubo_mip.core.problem import Problem
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums, int_if_whole
from qubo_mip.formats.models.problems import general_problem, problem_of_model
from qubo_mip.formats.objects.spins import with_spins

_INFINITY = 1e20
"""From here on a limit is none, as in Gurobi, CPLEX and Qiskit, and in our own solvers."""

Kind = Literal["binary", "spin", "integer", "continuous"]
Term = tuple[int, int, Any]
"""Two columns and a coefficient. A linear term has NO_FACTOR once, and a constant twice."""


class Column(NamedTuple):
    label: Hashable
    kind: Kind
    lower: Any
    upper: Any


class Row(NamedTuple):
    name: str
    terms: Iterable[Term]
    lower: Any
    upper: Any

    @classmethod
    def comparing(cls, name: str, terms: Iterable[Term], sense: str, limit: Any) -> "Row":
        """The sense is LE, GE or EQ."""
        limits = {"LE": (-math.inf, limit), "GE": (limit, math.inf), "EQ": (limit, limit)}
        return cls(name, terms, *limits[sense])


def terms_of(constant: Any, linear: Iterable[tuple[int, Any]], pairs: Iterable[Term]) -> list[Term]:
    return [(NO_FACTOR, NO_FACTOR, constant), *((k, NO_FACTOR, c) for k, c in linear), *pairs]


def refusal(what: str) -> InputError:
    return InputError(f"the model has {what}, which qubo_mip cannot translate")


def assembled(
    columns: Sequence[Column], sense: str, objective: Iterable[Term], rows: Sequence[Row]
) -> Problem:
    """A solution of it is {label: value}."""
    model = arrays_of(columns, sense, objective, rows)
    is_spin = np.array([column.kind == "spin" for column in columns], np.bool_)
    if is_spin.any():
        return with_spins(model, is_spin)
    domains = set(zip(model.is_integer.tolist(), model.lower, model.upper, strict=True))
    is_qubo = not rows and domains <= {(True, 0, 1)}
    return problem_of_model(model) if is_qubo else general_problem(model)


def arrays_of(
    columns: Sequence[Column], sense: str, objective: Iterable[Term], rows: Sequence[Row]
) -> ModelArrays:
    labels = tuple(column.label for column in columns)
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(
                f"{count} variables are called {label!r}; a solution needs a name for each"
            )
    bounds = list(map(_bounds, columns))
    costs, (offset,) = _sums([objective], ["the objective"])
    names = [f"the constraint {row.name}" for row in rows]
    sums, constants = _sums([row.terms for row in rows], names)
    shifted = list(zip(rows, names, constants, strict=True))
    return ModelArrays(
        labels,
        [low for low, _ in bounds],
        [high for _, high in bounds],
        np.array([column.kind != "continuous" for column in columns], np.bool_),
        sense,
        costs,
        Fraction(offset),
        sums,
        [row.name for row in rows],
        [_limit(row.lower, -1, name) - constant for row, name, constant in shifted],
        [_limit(row.upper, 1, name) - constant for row, name, constant in shifted],
    )


def _bounds(column: Column) -> tuple[Limit, Limit]:
    name = f"the variable {column.label!r}"
    low, high = _limit(column.lower, -1, name), _limit(column.upper, 1, name)
    return (max(low, 0), min(high, 1)) if column.kind == "binary" else (low, high)


def _limit(value: Any, side: int, owner: str) -> Limit:
    if side * value >= _INFINITY:
        return side * math.inf
    return int_if_whole(
        exact_number(value, f"the {'upper' if side == 1 else 'lower'} limit of {owner}")
    )


def _sums(
    sums: Sequence[Iterable[Term]], names: Sequence[str]
) -> tuple[Sums, list[int | Fraction]]:
    """Without their constants, and the constants."""
    entries: list[tuple[int, int, Any, int]] = []
    constants: list[int | Fraction] = [0] * len(sums)
    for row, terms in enumerate(sums):
        for first, second, value in terms:
            if first != NO_FACTOR:
                entries.append((first, second, value, row))
            elif value:
                constants[row] += int_if_whole(exact_number(value, f"the constant of {names[row]}"))
    firsts, seconds, values, rows = ([entry[k] for entry in entries] for k in range(4))
    whole, unit = exact_integers(values, lambda k: f"a coefficient of {names[rows[k]]}")
    return Sums.of_whole(whole, unit, firsts, seconds, rows), constants
