"""From products of literals to the sums of a model. Literal 2i is x[i], and 2i + 1 is 1 - x[i]."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from qubo_mip.formats.models.arrays import NO_FACTOR, ModelArrays, Sums

Term = tuple[int | Fraction, Sequence[int]]
"""A coefficient and its literals."""


def with_products(
    frame: ModelArrays, objective: Iterable[Term], rows: Iterable[Iterable[Term]]
) -> ModelArrays:
    """The frame with these sums. Their constants go into its offset and its limits."""
    long_products: dict[tuple[int, ...], int] = {}
    costs, (offset,) = _sums([objective], frame.size, long_products)
    sums, constants = _sums(rows, frame.size, long_products)
    lower, upper = (
        [limit - constant for limit, constant in zip(limits, constants, strict=True)]
        for limits in (frame.row_lower, frame.row_upper)
    )
    return replace(
        frame,
        objective=costs,
        offset=frame.offset + offset,
        rows=sums,
        row_lower=lower,
        row_upper=upper,
        long_products=tuple(long_products),
    )


def _sums(
    sums: Iterable[Iterable[Term]], size: int, long_products: dict[tuple[int, ...], int]
) -> tuple[Sums, list[int | Fraction]]:
    entries: list[tuple[int | Fraction, int, int, int]] = []
    constants: list[int | Fraction] = []
    for row, terms in enumerate(sums):
        constants.append(0)
        for value, factors in terms:
            if len(factors) == 1:
                column, is_complement = divmod(factors[0], 2)
                constants[row] += value * is_complement
                entries.append((-value if is_complement else value, column, NO_FACTOR, row))
                continue
            literals = sorted(set(factors) if len(factors) > 2 else factors)  # z z is not z
            if len(literals) <= 2:
                for sign, columns in multiplied_out(literals):
                    if columns:
                        second = columns[1] if len(columns) == 2 else NO_FACTOR
                        entries.append((sign * value, columns[0], second, row))
                    else:
                        constants[row] += sign * value
            elif value and len({k // 2 for k in literals}) == len(literals):  # x (1 - x) is 0
                column = long_products.setdefault(tuple(literals), size + len(long_products))
                entries.append((value, column, NO_FACTOR, row))
    values, firsts, seconds, rows = ([entry[k] for entry in entries] for k in range(4))
    return Sums.of(values, firsts, seconds, rows), constants


def multiplied_out(literals: Sequence[int]) -> list[tuple[int, tuple[int, ...]]]:
    """A product of literals, as signed products of variables."""
    terms: list[tuple[int, tuple[int, ...]]] = [(1, ())]
    for literal in literals:
        longer = [(-s if literal & 1 else s, (*columns, literal >> 1)) for s, columns in terms]
        terms = terms + longer if literal & 1 else longer
    return terms
