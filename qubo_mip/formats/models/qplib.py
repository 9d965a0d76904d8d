"""Reading QPLIB: one item a line, in an order that three letters settle, with remarks behind."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums, int_if_whole
from qubo_mip.formats.models.problems import problem_of_model
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import MOST_TITLE_LINES, Lines, quoted
from qubo_mip.formats.text.spelling import is_number

_Value = TypeVar("_Value")
_LETTERS = re.compile(r"[LDCQ][CBMIG][NBLDCQ]", re.IGNORECASE)
_SENSE = re.compile(r"(min|max)(imi[sz]e)?", re.IGNORECASE)
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[+-]\d+(?!\S))")
_CONTINUOUS, _INTEGER, _BINARY = range(3)
_TYPE_OF_ALL = {"C": _CONTINUOUS, "I": _INTEGER}


def read(request: Request) -> Problem:
    text = request.text
    if any(mark in text for mark in ("D+", "D-", "d+", "d-")):
        text = _FORTRAN_EXPONENT.sub("e", text)
    lines = Lines(replace(request.decoded, string=text), ("!", "%", "#"), as_cells=False)
    return problem_of_model(_Reader(lines).model(request.sense))


class _Reader:
    def __init__(self, lines: Lines) -> None:
        self.lines, self.size, self.height = lines, 0, 0
        self.infinity: Limit = math.inf

    def model(self, sense: str | None) -> ModelArrays:
        (of_objective, of_variables, of_rows), own_sense = self._heading()
        has_rows = of_rows not in "NB"
        size = self.size = self._count("variables")
        height = self.height = self._count("rows") if has_rows else 0

        products = self._terms("i j v", "products in the objective", of_objective != "L")
        costs = self._each("linear costs", size, self._number)
        objective = products + Sums.of(costs, np.arange(size))
        offset = Fraction(self._number(self._item("the constant")[0]))
        rows = self._terms("row i j v", "products in the rows", of_rows in "DCQ")
        rows += self._terms("row i v", "linear terms in the rows", has_rows)

        self._read_infinity()
        row_lower, row_upper = self._limits("limits of rows", height) if has_rows else ([], [])
        lower, upper, types = self._domains(of_variables)
        self._each("start values", size, self._any_number)
        if has_rows:
            self._each("start values of the rows' duals", height, self._any_number)
        self._each("start values of the bounds' duals", size, self._any_number)
        labels = self._labels(self._exceptions("names of variables", size, str))
        names = {}
        if has_rows or self.lines.left:
            names = self._exceptions("names of rows", height, str)
        self.lines.finish()
        return ModelArrays(
            labels,
            lower,
            upper,
            np.array(types) != _CONTINUOUS,
            sense or own_sense,
            objective,
            offset,
            rows,
            [names.get(r, str(r + 1)) for r in range(height)],
            row_lower,
            row_upper,
        )

    def _heading(self) -> tuple[list[str], str]:
        """The three letters and the sense. The name before them may be missing, or have a title."""
        lines = self.lines
        words = [line.split()[0] for line in lines.rest()[: MOST_TITLE_LINES + 3]]
        senses = (k for k in range(1, len(words)) if _SENSE.fullmatch(words[k]))
        for _ in range(max(senses, default=2) - 1):
            lines.take("the name")
        letters = lines.take("the three letters of the type")[0]
        if not _LETTERS.fullmatch(letters):
            raise lines.error(f"expected a type such as QBL, but found {quoted(letters)}")
        sense = lines.take("the sense")[0]
        if not _SENSE.fullmatch(sense):
            raise lines.error(f'expected "minimize" or "maximize", but found {quoted(sense)}')
        return list(letters.upper()), sense[:3].lower()

    def _item(self, expected: str, width: int = 1) -> list[str]:
        self.lines.drop_remarks(1, width)
        words = self.lines.take(expected)
        if len(words) != width:
            raise self.lines.error(f"expected {expected}, but found {quoted(' '.join(words))}")
        return words

    def _count(self, name: str) -> int:
        return self.lines.count(self._item(f"the number of {name}")[0], name)

    def _terms(self, form: str, name: str, is_listed: bool) -> Sums:
        """A product counts half, and is not mirrored."""
        if not is_listed:
            return Sums.of([], [])
        count, fields = self._count(name), form.split()[:-1]
        self.lines.drop_remarks(count, len(fields) + 1)
        allowed = range(1, max(self.size, self.height * ("row" in fields)) + 1)
        table = self.lines.table(count, form, len(fields), allowed)
        index = dict(zip(fields, table.indices.T, strict=True))
        for field, found in index.items():
            most = self.height if field == "row" else self.size
            for k in np.flatnonzero(found >= most)[:1]:
                fault = f"the index {found[k] + 1} is out of range 1..{most}"
                raise self.lines.error(fault, table.first_line + k)
        unit = table.unit / 2 if "j" in index else table.unit
        second, row = index.get("j", NO_FACTOR), index.get("row", 0)
        return Sums.of_whole(table.whole.ravel(), unit, index["i"], second, row)

    def _each(self, name: str, size: int, parse: Callable[[str], _Value]) -> list[_Value]:
        values = [parse(self._item(f"the default of the {name}")[0])] * size
        for k, value in self._exceptions(name, size, parse).items():
            values[k] = value
        return values

    def _exceptions(
        self, name: str, size: int, parse: Callable[[str], _Value]
    ) -> dict[int, _Value]:
        found: dict[int, _Value] = {}
        for _ in range(self._count(name)):
            word, value = self._item(f"an index and one of the {name}", 2)
            index = self._number(word)
            if not isinstance(index, int) or not 1 <= index <= size:
                raise self.lines.error(f"the index {word} is out of range 1..{size}")
            if index - 1 in found:
                raise self.lines.error(f"the index {word} is repeated among the {name}")
            found[index - 1] = parse(value)
        return found

    def _number(self, word: str) -> int | Fraction:
        digits = word.removesuffix(".0").removeprefix("-")
        if digits.isascii() and digits.isdigit() and len(digits) < 19:
            return -int(digits) if word[0] == "-" else int(digits)
        return int_if_whole(self.lines.number(word))

    def _any_number(self, word: str) -> float:
        if not is_number(word) and not re.fullmatch(r"(?i)[+-]?inf(inity)?", word):
            raise self.lines.error(f"{quoted(word)} is not a number")
        return float(word)

    def _read_infinity(self) -> None:
        word = self._item("the value for infinity")[0]
        self.infinity = self._any_number(word)
        if self.infinity <= 0:
            raise self.lines.error(f"the value for infinity must be positive, not {word}")

    def _limits(self, name: str, size: int) -> tuple[list[Limit], list[Limit]]:
        def limit(word: str) -> Limit:
            rounded = self._any_number(word)
            is_infinite = abs(rounded) >= self.infinity
            return math.copysign(math.inf, rounded) if is_infinite else self._number(word)

        lower = self._each(f"lower {name}", size, limit)
        upper = self._each(f"upper {name}", size, limit)
        if math.inf in lower or -math.inf in upper:
            raise self.lines.error(f"one of the {name} above is infinite on the wrong side")
        return lower, upper

    def _domains(self, letter: str) -> tuple[Sequence[Limit], Sequence[Limit], list[int]]:
        size = self.size
        if letter == "B":
            return [0] * size, [1] * size, [_BINARY] * size
        lower, upper = self._limits("bounds", size)
        if letter in _TYPE_OF_ALL:
            return lower, upper, [_TYPE_OF_ALL[letter]] * size
        types = self._each("types of variables", size, self._type)
        for k in range(size):
            if types[k] == _BINARY:
                lower[k], upper[k] = max(lower[k], 0), min(upper[k], 1)
        return lower, upper, types

    def _type(self, word: str) -> int:
        if (number := self._number(word)) not in (_CONTINUOUS, _INTEGER, _BINARY):
            raise self.lines.error(
                f"the type {word} is not 0 (continuous), 1 (integer) or 2 (binary)"
            )
        return int(number)

    def _labels(self, names: dict[int, str]) -> Sequence[Hashable]:
        if not names:
            return range(1, self.size + 1)
        labels = tuple(names.get(k, str(k + 1)) for k in range(self.size))
        name, count = Counter(labels).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} variables have the name {name}")
        return labels
