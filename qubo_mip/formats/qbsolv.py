"""The .qubo files of D-Wave's qbsolv."""

from qubo_mip.formats.request import Request
from qubo_mip.formats.triplets import read_triplets
from qubo_mip.qubo.problem import Qubo

_HEADER = '"p qubo topology variables diagonals couplers"'


def read(request: Request) -> Qubo:
    lines = request.lines(comments=("c", "C", "#"))
    words = lines.take(_HEADER)
    if len(words) != 6 or [word.lower() for word in words[:2]] != ["p", "qubo"]:
        raise lines.error(f"expected {_HEADER}")
    size, diagonals, couplers = map(lines.count, words[3:], ("variables", "diagonals", "couplers"))
    terms = read_triplets(lines, range(size), diagonals + couplers)
    lines.finish()
    return Qubo(terms, sense=request.sense or "min")
