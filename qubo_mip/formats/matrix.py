"""Matrix Market files, and the .mtx.rnd edge lists that were made from them."""

import numpy as np

from qubo_mip.bottleneck.bandwidth.problem import LARGEST_GRAPH, Bandwidth
from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.lines import Lines
from qubo_mip.formats.request import Request
from qubo_mip.qubo.problem import Qubo
from qubo_mip.qubo.terms import Terms

_BANNER = "%%MatrixMarket matrix coordinate pattern|integer|real general|symmetric"


def read(request: Request) -> Problem:
    banner = request.text.lstrip().partition("\n")[0].lower().split()
    is_market = banner[:1] == ["%%matrixmarket"]
    lines = request.lines(comments=("%", "#"))
    terms = _market(lines, banner) if is_market else _edge_list(lines)
    lines.finish()
    if request.problem == "qubo" and is_market:
        return Qubo(terms, sense=request.sense or "min")
    if request.problem is None and is_market:
        raise InputError(
            f"{request.path} holds a matrix: say what to ask of it, bandwidth or qubo, "
            "with --problem (in Python, problem=)"
        )
    if request.problem == "qubo" or request.sense == "max":
        raise InputError(f"{request.path} holds a graph whose bandwidth is to be minimised")
    if not 0 < len(terms.labels) <= LARGEST_GRAPH:
        raise lines.error(f"bandwidth takes 1 to {LARGEST_GRAPH} vertices", 0)
    return Bandwidth(terms.labels, terms.rows, terms.columns)


def _market(lines: Lines, banner: list[str]) -> Terms:
    """Every stored entry is kept, even a zero. A symmetric file stores one triangle."""
    kinds = [choices.split("|") for choices in _BANNER.lower().split()]
    if len(banner) != len(kinds) or any(
        word not in kind for word, kind in zip(banner, kinds, strict=True)
    ):
        raise InputError(f'{lines.path}, line 1: expected "{_BANNER}"')
    size, columns, count = lines.counts("rows", "columns", "entries")
    if size != columns:
        raise lines.error(f"the matrix must be square, but it is {size} by {columns}")
    labels, form = range(1, size + 1), "i j" if banner[3] == "pattern" else "i j value"
    table = lines.table(count, form, indices=2, allowed=labels)
    rows, columns_of = table.indices.T
    whole = table.whole[:, 0] if table.whole.shape[1] else np.ones(count, np.int64)
    twice = (rows != columns_of) & (banner[4] == "symmetric")
    return Terms(labels, rows, columns_of, whole * (1 + twice), table.unit)


def _edge_list(lines: Lines) -> Terms:
    """A title, then "n k m" where k is of no use, then the edges."""
    if lines.peek() and not lines.peek()[0].isdigit():
        lines.take("the title")
    size, _, count = lines.counts("vertices", "columns", "edges")
    table = lines.table(count, "u v", indices=2, allowed=range(1, size + 1))
    rows, columns = table.indices.T
    return Terms(range(1, size + 1), rows, columns, np.ones(count, np.int64), table.unit)
