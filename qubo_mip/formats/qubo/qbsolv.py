"""The .qubo files of D-Wave's qbsolv."""

import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from qubo_mip.core.errors import InputError
from qubo_mip.formats.output import Output, entries_of, triplet_lines
from qubo_mip.formats.qubo.triplets import read_triplets
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.spelling import is_number
from qubo_mip.qubo.problem import Qubo

_HEADER = '"p qubo topology variables diagonals couplers"'


def read(request: Request) -> Qubo:
    lines = request.lines(comments=("c", "C", "#"))
    lines.skip_title(keywords=("p",))
    words = lines.take(_HEADER)
    if len(words) != 6 or [word.lower() for word in words[:2]] != ["p", "qubo"]:
        raise lines.error(f"expected {_HEADER}")
    size, diagonals, couplers = map(lines.count, words[3:], ("variables", "diagonals", "couplers"))
    terms = read_triplets(lines, range(size), diagonals + couplers)
    lines.finish()
    scale, offset = _noted(request, "scale", 1), _noted(request, "offset", 0)
    if scale <= 0:
        raise InputError(f"{request.path}: the scale must be positive")
    return Qubo(replace(terms, unit=terms.unit * scale), scale * offset, request.sense or "min")


def write(output: Output) -> Iterable[str]:
    f = output.polynomial()
    entries = entries_of(f)
    header = f"p qubo 0 {f.size} {len(entries.rows) - len(f.first)} {len(f.first)}\n"
    return [header, *triplet_lines(entries, base=0)]


def _noted(request: Request, name: str, default: int) -> Fraction:
    """bqpjson's converter leaves the objective scale * (offset + terms) in such comments."""
    noted = re.search(rf"(?im)^[ \t]*c[ \t]+{name}[ \t]+:[ \t]+(\S+)[ \t]*$", request.text)
    if noted and not is_number(noted[1]):
        raise InputError(f"{request.path}: the {name} {noted[1]!r} is not a finite number")
    return Fraction(noted[1]) if noted else Fraction(default)
