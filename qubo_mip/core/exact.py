"""Exact arithmetic on the user's numbers.

Every float is a whole number times a power of two. Data are stored as whole numbers and one
rational unit, so sums and substitutions never round, whatever the range of the coefficients.
"""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.errors import InputError

Number = int | float

LARGEST_MAGNITUDE = 1e100
COARSE_BITS = 17
"""In a row with whole entries of this size, a solver's tolerances stay well below 1."""
# Leaves room in an int64 for the small multiples that changes of variables bring.
_ROOMY_SUM = 2**58
_NORMALISED_BITS = 20


def exact_number(value: object, name: str) -> Fraction:
    """Check that `value` is a finite real number, and return it exactly."""
    if isinstance(value, np.generic):
        value = float(value) if isinstance(value, np.floating) else value.item()
    if not isinstance(value, numbers.Rational | float | Decimal):
        raise InputError(f"{name} must be a real number, not {value!r}")
    try:
        exact = Fraction(value)
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be finite, not {value}") from None
    if abs(exact) > LARGEST_MAGNITUDE:
        raise InputError(f"{name} is beyond the largest magnitude allowed, {LARGEST_MAGNITUDE:g}")
    return exact


def exact_integers(values: Any, name_of: Callable[[int], str]) -> tuple[Integers, Fraction]:
    """Write a list or flat array of numbers as (whole numbers, unit), or name the bad entry."""
    array = values if isinstance(values, np.ndarray) else _array_without_rounding(values)
    if array.dtype.kind in "biu":
        return compact(array), Fraction(1)
    if array.dtype.kind == "f":
        array = array.astype(np.float64)
        for position in np.flatnonzero(~(np.abs(array) < LARGEST_MAGNITUDE)):
            exact_number(array[position], name_of(int(position)))
        return _split_floats(array)
    fractions = [exact_number(value, name_of(position)) for position, value in enumerate(array)]
    denominator = math.lcm(*{fraction.denominator for fraction in fractions})
    whole = [int(fraction * denominator) for fraction in fractions]
    return compact(np.array(whole, dtype=object)), Fraction(1, denominator)


def _array_without_rounding(values: list[Any]) -> Integers:
    plain = all(issubclass(kind, int | float | np.number) for kind in set(map(type, values)))
    if plain:
        array = np.array(values)
        # numpy turns large ints into floats when they stand beside a float.
        if array.dtype.kind != "f" or not (np.abs(array) >= 2**53).any():
            return array
    return np.fromiter(values, dtype=object, count=len(values))


def _split_floats(array: Floats) -> tuple[Integers, Fraction]:
    if (np.abs(array) < 2**53).all() and (array == np.rint(array)).all():
        return compact(array.astype(np.int64)), Fraction(1)
    fraction, exponent = np.frexp(array)
    mantissa = np.ldexp(fraction, 53).astype(np.int64)
    lowest = int(exponent[mantissa != 0].min())
    shift = np.where(mantissa != 0, exponent - lowest, 0)
    whole = mantissa.astype(object) << shift.astype(object)
    whole, divisor = without_common_factor(whole)
    return whole, Fraction(2) ** (lowest - 53) * divisor


def compact(whole: Integers) -> Integers:
    """Store as int64 if no sum over the entries can overflow, else as Python ints."""
    magnitude = np.abs(whole if whole.dtype == object else whole.astype(np.float64)).sum()
    return whole.astype(np.int64 if magnitude < _ROOMY_SUM else object, copy=False)


def without_common_factor(whole: Integers) -> tuple[Integers, int]:
    divisor = abs(int(np.gcd.reduce(whole))) if whole.size else 1
    return (compact(whole // divisor), divisor) if divisor > 1 else (compact(whole), 1)


def sum_by(keys: Indices, whole: Integers, count: int) -> Integers:
    """The exact sum of the entries that have each key in range(count)."""
    sums = np.zeros(count, dtype=whole.dtype)
    np.add.at(sums, keys, whole)
    return sums


def to_floats(whole: Integers, unit: Fraction) -> Floats:
    """The nearest floats to whole * unit."""
    if unit == 1:
        return whole.astype(np.float64)
    return np.asarray(whole.astype(object) * unit.numerator / unit.denominator, dtype=np.float64)


def normalised_unit(whole: Integers) -> Fraction:
    """A power of two that brings the numbers to a size that suits floating-point searches."""
    bits = int(np.abs(whole).max(initial=0)).bit_length()
    return Fraction(1, 2 ** max(0, bits - _NORMALISED_BITS))


def rescaled(whole: Integers, bits: int) -> tuple[Indices, Fraction]:
    """(scaled, step): whole / step rounded down, for a power of two that fills this many bits.

    The bits are those of the absolute sum. Nothing is lost if the step is at most 1.
    """
    shift = int(np.abs(whole).sum()).bit_length() - bits
    scaled = whole >> shift if shift > 0 else whole << -shift
    return scaled.astype(np.int64), Fraction(2) ** shift


def to_number(value: Fraction) -> Number:
    """An int if the value is whole, else the nearest float."""
    return int(value) if value.denominator == 1 else float(value)


def to_number_below(value: Fraction) -> Number:
    """Like `to_number`, but never above the value, so that a lower bound stays one."""
    number = to_number(value)
    return math.nextafter(number, -math.inf) if number > value else number


def float_above(value: Fraction) -> float:
    """The least float that is not below the value."""
    nearest = float(value)
    return math.nextafter(nearest, math.inf) if nearest < value else nearest


def float_below(value: Fraction) -> float:
    """The greatest float that is not above the value."""
    nearest = float(value)
    return math.nextafter(nearest, -math.inf) if nearest > value else nearest
