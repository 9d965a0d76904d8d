"""Writing QPLIB, in the layout of the library's own files."""

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.formats.models.arrays import Limit, ModelArrays, Sums
from qubo_mip.formats.models.stating import arrays_of
from qubo_mip.formats.output import Output
from qubo_mip.mip.names import unique_tokens

_INFINITY = "1.79769313486232E+308"
_MOST_PLACES = 400
_FLOAT_DIGITS = 20
"""A float with more digits than this is taken to stand for its shortest decimal."""


def write(output: Output) -> Iterable[str]:
    model = arrays_of(output)
    if model.long_products:
        raise output.refusal("a product of more than two variables")
    writer = _Writer(model)
    lines = [f"{line}\n" for line in writer.lines(unique_tokens([output.path.stem])[0])]
    if writer.rounded is not None and not output.lossy:
        raise InputError(
            f"the format qplib would round the number {writer.rounded}; use json, "
            "or allow it with --lossy (in Python, lossy=True)"
        )
    if writer.rounded is not None:
        warnings.warn(f"numbers such as {writer.rounded} are rounded", stacklevel=2)
    return lines


class _Writer:
    def __init__(self, model: ModelArrays) -> None:
        self.model = model
        self.rounded: int | Fraction | None = None
        self._spelled = cache(self._spell)

    def lines(self, name: str) -> Iterator[str]:
        model, height = self.model, len(self.model.row_names)
        of_objective, of_variables, of_rows = _letters(model)
        letters = of_objective + of_variables + of_rows
        yield from (name, letters, f"{model.sense}imize", f"{model.size} # variables")
        if height:
            yield f"{height} # rows"
        if of_objective == "Q":
            yield from self._terms(_products(model.objective), "products in the objective", False)
        linear = model.objective.where(~model.objective.is_pair)
        costs = dict(zip(linear.first.tolist(), linear.coefficients(), strict=True))
        yield from self._each([costs.get(k, 0) for k in range(model.size)], "linear costs")
        yield f"{self._spelled(model.offset)} # constant"
        if of_rows == "Q":
            yield from self._terms(_products(model.rows), "products in the rows", True)
        if height:
            linear = model.rows.where(~model.rows.is_pair)
            yield from self._terms(linear, "linear terms in the rows", True)

        yield f"{_INFINITY} # infinity"
        if height:
            yield from self._each(model.row_lower, "lower limits of rows")
            yield from self._each(model.row_upper, "upper limits of rows")
        if of_variables != "B":
            yield from self._each(model.lower, "lower bounds")
            yield from self._each(model.upper, "upper bounds")
        if of_variables in "MG":
            yield from self._each(model.is_integer.astype(int).tolist(), "types of variables")
        for values in ("variables", *["duals of rows"] * (height > 0), "duals of bounds"):
            yield from self._each([], f"start values of the {values}")
        yield from _listed(_names(model.labels), "names of variables")
        yield from _listed(_names(model.row_names), "names of rows")

    def _terms(self, sums: Sums, name: str, has_rows: bool) -> Iterator[str]:
        """A product counts half, so it is doubled."""
        yield f"{len(sums.whole)} # {name}"
        indices = np.stack([sums.row, sums.first, sums.second], axis=1) + 1
        for (row, i, j), value in zip(indices.tolist(), sums.coefficients(), strict=True):
            term = f"{i} {j} {self._spelled(value, 2)}" if j else f"{i} {self._spelled(value)}"
            yield f"{row} {term}" if has_rows else term

    def _each(self, values: Sequence[Limit], name: str) -> Iterator[str]:
        default = Counter(values).most_common(1)[0][0] if values else 0
        yield f"{self._spelled(default)} # default of the {name}"
        others = {k: self._spelled(value) for k, value in enumerate(values) if value != default}
        yield from _listed(others, f"other {name}")

    def _spell(self, value: Limit, factor: int = 1) -> str:
        if isinstance(value, float):
            return _INFINITY if value > 0 else f"-{_INFINITY}"
        is_float = float(value).as_integer_ratio() == value.as_integer_ratio()
        text = _decimal(*value.as_integer_ratio(), factor)
        if text is None and not is_float:
            self.rounded = value
        if text is None or (is_float and "." in text and len(text.strip("-0.")) > _FLOAT_DIGITS):
            return str(Context().multiply(Decimal(repr(float(value))), factor))
        return text


def _decimal(numerator: int, denominator: int, factor: int) -> str | None:
    """All the digits of a fraction times the factor, if they come to an end."""
    places = min(denominator.bit_length(), _MOST_PLACES)
    digits, rest = divmod(factor * numerator * 10**places, denominator)
    return None if rest else f"{Decimal(f'{digits}e-{places}'):f}".rstrip("0").removesuffix(".")


def _letters(model: ModelArrays) -> tuple[str, str, str]:
    domains = set(zip(model.is_integer.tolist(), model.lower, model.upper, strict=True))
    integer = {domain for domain in domains if domain[0]}
    if domains <= {(True, 0, 1)}:
        of_variables = "B"
    elif integer in (domains, set()):
        of_variables = "I" if integer else "C"
    else:
        of_variables = "M" if integer == {(True, 0, 1)} else "G"
    of_rows = "L" if model.is_linear(model.rows) else "Q"
    if not model.row_names:
        of_rows = "N" if of_variables == "B" else "B"
    return "L" if model.is_linear(model.objective) else "Q", of_variables, of_rows


def _products(sums: Sums) -> Sums:
    return sums.where(sums.is_pair).merged()


def _names(labels: Sequence[Hashable]) -> dict[int, str]:
    """Empty if the labels only count from 0 or 1. A name is one word."""
    names, counted = list(map(str, labels)), list(map(str, range(len(labels) + 1)))
    if names in (counted[1:], counted[:-1]):
        return {}
    are_words = len(set(names)) == len(names) and all(name.split() == [name] for name in names)
    return dict(enumerate(names if are_words else unique_tokens(labels)))


def _listed(entries: dict[int, str], name: str) -> Iterator[str]:
    yield f"{len(entries)} # {name}"
    yield from (f"{k + 1} {text}" for k, text in entries.items())
