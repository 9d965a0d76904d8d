"""Qiskit's quadratic programs and diagonal operators."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.ising import Ising
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.problem import Problem
from qubo_mip.formats.objects.assembly import Column, Row, Term, assembled, terms_of


def quadratic_program(program: Any) -> Problem:
    columns = [
        Column(v.name, v.vartype.name.lower(), v.lowerbound, v.upperbound)
        for v in program.variables
    ]
    rows = [
        Row.comparing(row.name, _terms(row), row.sense.name, row.rhs)
        for row in (*program.linear_constraints, *program.quadratic_constraints)
    ]
    if program.status.name == "INFEASIBLE":  # a substitution has failed, and left out the rest
        rows.append(Row("status", [], 1, 1))
    sense = "min" if program.objective.sense.name == "MINIMIZE" else "max"
    return assembled(columns, sense, _terms(program.objective), rows)


def pauli_operator(operator: Any, offset: Any = 0) -> Problem:
    """Its least eigenvalue. The spin of qubit k is its value of Z: 1 for |0>, and -1 for |1>."""
    paulis = operator.paulis
    for k in np.flatnonzero(paulis.x.any(axis=1))[:1]:
        raise InputError(f"the operator has the term {paulis[int(k)]}; only Z and I are diagonal")
    terms: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for qubits, coefficient in zip(paulis.z, operator.coeffs, strict=True):
        key = tuple(np.flatnonzero(qubits).tolist())
        terms[key] += _real(coefficient, f"the coefficient of Z on the qubits {list(key)}")
    return Ising(dict.fromkeys(range(operator.num_qubits), 0), terms, _real(offset, "the offset"))


def _real(value: Any, name: str) -> Fraction:
    try:
        number = complex(value)
    except TypeError:
        raise InputError(f"{name} has a parameter without a value: {value}") from None
    return exact_number(number if number.imag else number.real, name)


def _terms(owner: Any) -> list[Term]:
    """Of the objective or a constraint."""
    pairs = owner.quadratic.to_dict() if hasattr(owner, "quadratic") else {}
    return terms_of(
        getattr(owner, "constant", 0),
        owner.linear.to_dict().items(),
        ((i, j, value) for (i, j), value in pairs.items()),
    )
