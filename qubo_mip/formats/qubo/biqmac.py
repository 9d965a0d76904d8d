"""The sparse QUBO files of the Biq Mac Library, with QOBLIB's .qs and toulbar2's .qpbo."""

import re
from collections.abc import Iterable
from fractions import Fraction

from qubo_mip.applications.ising import Ising
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.output import Output
from qubo_mip.formats.qubo.triplets import (
    read_symmetric_matrix,
    read_triplets,
    symmetric_matrix_lines,
)
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import is_number, spelled
from qubo_mip.qubo.problem import Qubo


def read(request: Request, offset: Fraction = Fraction(0)) -> Qubo:
    lines = request.lines()
    terms = read_symmetric_matrix(lines)
    lines.finish()
    return Qubo(terms, offset, request.sense or "min")


def write(output: Output) -> Iterable[str]:
    return symmetric_matrix_lines(output.polynomial())


def read_qs(request: Request) -> Qubo:
    noted = re.search(
        r'(?im)^[ \t"]*#[ \t]*ObjectiveOffset[ \t:=,;"]+([^\s;"]*[^\s,;"])', request.text
    )
    if noted and not is_number(noted[1]):
        raise InputError(f"{request.path}: the ObjectiveOffset {noted[1]!r} is not a finite number")
    return read(request, Fraction(noted[1]) if noted else Fraction(0))


def write_qs(output: Output) -> Iterable[str]:
    f = output.polynomial(holds_offset=True)
    return [f"# ObjectiveOffset {spelled(f.constant)}\n", *symmetric_matrix_lines(f)]


def read_qpbo(request: Request) -> Problem:
    """A negative number of variables means spins, and a negative number of entries maximising."""
    lines = request.lines()
    lines.skip_title()
    header = lines.take("the numbers of variables and entries")
    if len(header) != 2:
        raise lines.error("expected the number of variables and the number of entries")
    size, count = map(
        lines.count, (word.removeprefix("-") for word in header), ("variables", "entries")
    )
    terms = read_triplets(lines, range(1, size + 1), count, pair_factor=2)
    lines.finish()
    sense = request.sense or ("max" if header[1].startswith("-") else "min")
    return (
        Ising(None, terms, sense=sense) if header[0].startswith("-") else Qubo(terms, sense=sense)
    )
