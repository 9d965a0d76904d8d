"""The CPLEX LP format."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from qubo_mip.mip.export.named import NamedModel, number

_WIDTH = 100


def lp_text(model: NamedModel) -> Iterator[str]:
    program, columns = model.program, model.columns
    yield "Maximize\n" if model.maximise else "Minimize\n"
    yield from _wrapped(["objective:", *_objective(model)])

    yield "Subject To\n"
    for name, (entries, values, low, high) in zip(model.rows, program.rows, strict=True):
        terms = [_term(value, columns[k]) for k, value in zip(entries, values, strict=True)]
        for suffix, relation in _relations(low, high):
            yield from _wrapped([f"{name}{suffix}:", *(terms or [f"0 {columns[0]}"]), relation])

    if not model.binary.all():
        yield "Bounds\n"
    for k in np.flatnonzero(~model.binary):
        yield f" {number(program.lower[k])} <= {columns[k]} <= {number(program.upper[k])}\n"
    for title, which in (("Binary", model.binary), ("General", program.integer & ~model.binary)):
        if which.any():
            yield f"{title}\n"
            yield from _wrapped(columns[k] for k in np.flatnonzero(which))
    yield "End\n"


def _objective(model: NamedModel) -> Iterator[str]:
    # Listing every column, even at no cost, declares them all and in order.
    yield from map(_term, model.cost.tolist(), model.columns)
    quadratic = model.quadratic
    if quadratic.nnz:
        yield "+ ["
        for i, j, value in zip(quadratic.row, quadratic.col, quadratic.data, strict=True):
            other = " ^2" if i == j else f" * {model.columns[j]}"
            yield _term(2 * value, model.columns[i] + other)
        yield "] / 2"


def _relations(low: float, high: float) -> list[tuple[str, str]]:
    """The format has no row with two limits. No other name holds a dot."""
    if low == high:
        return [("", f"= {number(low)}")]
    sides = [(".low", ">=", low), (".high", "<=", high)]
    both = math.isfinite(low) and math.isfinite(high)
    return [
        (suffix if both else "", f"{sign} {number(limit)}")
        for suffix, sign, limit in sides
        if math.isfinite(limit)
    ]


def _term(value: float, name: str) -> str:
    size = "" if abs(value) == 1 else f"{number(abs(value))} "
    return f"{'-' if value < 0 else '+'} {size}{name}"


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _WIDTH:
            yield f"{line}\n"
            line = "  "
        line += f" {word}"
    yield f"{line}\n"
