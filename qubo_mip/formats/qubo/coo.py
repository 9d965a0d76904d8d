"""dimod's coordinate lists: lines "i j q" and no header."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

import numpy as np

from qubo_mip.applications.ising import IsingData
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.qubo.spins import identifiers, model_of, terms_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import all_spelled
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.qubo.terms import Terms

_VARTYPE = re.compile(r"(?im)^[^\w\n#]*#.*?\bvartype\s*[:=]\s*(\w+)")


def read(request: Request) -> Problem:
    """As in dimod, repeated entries add up."""
    noted = _VARTYPE.search(request.text) if "#" in request.text else None
    kind = noted and {"spin": "ising", "binary": "qubo"}.get(noted[1].lower(), noted[1])
    if kind not in (None, "ising", "qubo") or (kind and request.problem not in (None, kind)):
        raise InputError(f"{request.path} declares the vartype {noted and noted[1]}")
    lines = request.lines()
    lines.skip_title(counted=False)
    if not lines.left and not noted:
        raise InputError(f"{request.path} holds no data")
    table = lines.table(lines.left, "i j q", indices=2, allowed=range(10**15))
    labels, places = np.unique(table.indices, return_inverse=True)
    rows, columns = places.reshape(-1, 2).T
    terms = Terms(labels.tolist(), rows, columns, table.whole[:, 0], table.unit)
    return model_of(
        terms, Fraction(0), (kind or request.problem) == "ising", request.sense or "min"
    )


def write(output: Output) -> Iterable[str]:
    problem = output.data
    if not isinstance(problem, BinaryData):
        raise output.refusal()
    in_spins = isinstance(problem, IsingData)
    terms, offset = terms_of(problem.polynomial, in_spins)
    output.check_kept("min", offset)
    names = np.array(identifiers(problem), np.int64)
    # dimod silently passes over a line with an exponent.
    values = (f"{Decimal(value):f}" for value in all_spelled(terms.whole, terms.unit))
    entries = zip(names[terms.rows].tolist(), names[terms.columns].tolist(), values, strict=True)
    return [f"# vartype={'SPIN' if in_spins else 'BINARY'}\n", *lines_of(entries)]
