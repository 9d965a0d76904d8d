"""The free MPS format."""

import math
from collections.abc import Iterator

import numpy as np

from qubo_mip.mip.export.named import NamedModel, number


def mps_text(model: NamedModel) -> Iterator[str]:
    rows = model.program.rows
    # A row with two limits is written twice, since RANGES would round their difference.
    sides = [
        _sides(name, low, high)
        for name, low, high in zip(
            model.rows, rows.lower.tolist(), rows.upper.tolist(), strict=True
        )
    ]
    yield "NAME qubo_mip\n"
    if model.maximise:
        yield "* To be maximised. CBC must be told so by -max; for GLPK, export an .lp file.\n"
        yield "OBJSENSE\n    MAX\n"
    yield "ROWS\n N  objective\n"
    yield from (f" {kind}  {name}\n" for row in sides for name, kind, _ in row)
    yield "COLUMNS\n"
    yield from _columns(model, sides)
    yield "RHS\n"
    yield from (_line("RHS", name, limit) for row in sides for name, _, limit in row if limit)
    yield "BOUNDS\n"
    yield from _bounds(model)
    quadratic = model.quadratic
    if quadratic.nnz:
        yield "QUADOBJ\n"
        for i, j, value in zip(quadratic.row, quadratic.col, quadratic.data, strict=True):
            yield _line(model.columns[i], model.columns[j], 2 * value if i == j else value)
    yield "ENDATA\n"


Side = tuple[str, str, float]


def _sides(name: str, low: float, high: float) -> list[Side]:
    if low == high:
        return [(name, "E", low)]
    if math.isfinite(low) and math.isfinite(high):
        return [(f"{name}.low", "G", low), (f"{name}.high", "L", high)]
    return [
        (name, kind, limit) for kind, limit in (("G", low), ("L", high)) if math.isfinite(limit)
    ]


def _columns(model: NamedModel, sides: list[list[Side]]) -> Iterator[str]:
    matrix = model.program.rows.matrix.tocsc()
    start = matrix.indptr.tolist()
    rows = matrix.indices.tolist()
    values = matrix.data.tolist()
    among_integers = False
    for k, name in enumerate(model.columns):
        if model.program.integer[k] != among_integers:
            among_integers = not among_integers
            yield _marker(among_integers)
        yield _line(name, "objective", model.cost[k])
        for entry in range(start[k], start[k + 1]):
            yield from (_line(name, side[0], values[entry]) for side in sides[rows[entry]])
    if among_integers:
        yield _marker(False)


def _bounds(model: NamedModel) -> Iterator[str]:
    for k, name in enumerate(model.columns):
        low, high = model.program.lower[k], model.program.upper[k]
        if model.binary[k]:
            yield f" BV {'BND':<20} {name}\n"
            continue
        for finite, infinite, limit in (("LO", "MI", low), ("UP", "PL", high)):
            if np.isfinite(limit):
                yield f" {finite} {'BND':<20} {name:<20} {number(limit)}\n"
            else:
                yield f" {infinite} {'BND':<20} {name}\n"


def _marker(opens: bool) -> str:
    return f"    MARKER               'MARKER'             '{'INTORG' if opens else 'INTEND'}'\n"


def _line(first: str, second: str, value: float) -> str:
    # Wider than the fixed format's fields, so that no reader takes the file for one.
    return f"    {first:<20} {second:<20} {number(value)}\n"
