"""JSON with exact numbers."""

import json
import re
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Integers
from qubo_mip.core.errors import InputError
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.spelling import is_number

_DEEPEST_LABEL = 20


def parsed(text: Text) -> Any:
    """Numbers with a point or an exponent come as Decimal."""
    path = text.path
    try:
        return json.loads(text.string, parse_float=_decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        line = text.line_number(error.lineno)
        raise InputError(f"{path}, line {line}: not valid JSON ({error.msg})") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} is nested too deeply, or has too long a number") from None


@contextmanager
def naming_faults(path: Path) -> Iterator[None]:
    """A document can hold anything anywhere, so whatever goes wrong in using it is its fault."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except KeyError as error:
        raise InputError(f"{path}: {error} is missing") from None
    except (
        TypeError,
        ValueError,
        IndexError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(f"{path}: a field has the wrong form ({error})") from None


def check_version(document: dict[str, Any], path: Path, newest: int) -> None:
    if document.get("version", newest) not in range(1, newest + 1):
        raise InputError(
            f"{path} has version {document['version']!r} of its format, "
            f"but this release reads version {newest}; upgrade qubo_mip"
        )


def label_in(value: Any, depth: int = 0) -> Hashable:
    """A list stands for a tuple."""
    if type(value) in (int, str):
        return value
    if isinstance(value, dict | float) or depth > _DEEPEST_LABEL:
        raise InputError(f"{str(value)[:40]} cannot be a label")  # a float here is NaN or infinite
    if isinstance(value, list):
        return tuple(label_in(part, depth + 1) for part in value)
    return float(value) if isinstance(value, Decimal) else value


def label_out(label: Any) -> Any:
    label = label.item() if isinstance(label, np.generic) else label
    if isinstance(label, tuple):
        return [label_out(part) for part in label]
    if (
        label is None
        or isinstance(label, int | str)
        or (isinstance(label, float) and np.isfinite(label))
    ):
        return label
    raise InputError(f"JSON cannot hold the label {label!r}; use text, numbers and tuples of them")


def number_in(value: Any) -> Any:
    """A fraction is the text "p/q". A list is taken entry by entry."""
    if isinstance(value, list):
        return value if set(map(type, value)) <= {int} else [number_in(entry) for entry in value]
    is_fraction = isinstance(value, str) and re.fullmatch(r"-?\d{1,999}/[1-9]\d{0,999}", value)
    return Fraction(value) if is_fraction else value


def number_out(value: Fraction | int) -> int | float | str:
    if value.denominator == 1:
        return value.numerator
    return float(value) if Fraction(repr(float(value))) == value else str(value)


def numbers_out(whole: Integers, unit: Fraction) -> Any:
    """Nested lists in the shape of the array."""
    if unit == 1:
        return whole.tolist()
    distinct, place = np.unique(whole, return_inverse=True)
    spelled = np.array([number_out(value * unit) for value in distinct.tolist()], object)
    return spelled[place].reshape(whole.shape).tolist()


def document_lines(document: dict[str, Any]) -> Iterator[str]:
    """A field a line."""
    yield "{\n" + ",\n".join(
        f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()
    )
    yield "\n}\n"


def _decimal(text: str) -> Decimal:
    if not is_number(text):
        raise ValueError
    return Decimal(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r} is repeated")
    return fields
