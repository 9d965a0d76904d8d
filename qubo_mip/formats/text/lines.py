"""A cursor over the lines of a file that reads numbers exactly and names the line of each fault."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from pathlib import Path

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import LARGEST_MAGNITUDE, compact, exact_integers
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.spelling import delimiter_of, is_comment, is_number, with_decimal_points

LARGEST_COUNT = 50_000_000
"""The most variables or entries that a header may declare."""

MOST_TITLE_LINES = 4
_EXACT_DIGITS = 15


@dataclass(frozen=True)
class Table:
    """Consecutive lines, each of some indices and then some values, which are unit * whole."""

    first_line: int
    """As a position of the cursor."""
    indices: Indices
    """One column a field, counted from 0."""
    whole: Integers
    unit: Fraction


class Lines:
    """Blank lines and comment lines are passed over. Fields end up parted by white space."""

    def __init__(
        self, text: Text, comments: tuple[str, ...] = ("#",), as_cells: bool = True
    ) -> None:
        """Without `as_cells`, commas and semicolons are left for the reader's own syntax."""
        self.path, self.position = text.path, 0
        lines = list(map(str.strip, text.string.split("\n")))
        comments += tuple(f'"{mark}' for mark in comments)
        numbers = [
            k
            for k, line in enumerate(lines, 1)
            if line and not (line.startswith(comments) and is_comment(line, comments))
        ]
        self._lines = [lines[number - 1] for number in numbers]
        self._numbers = text.gaps.in_file(numbers)
        if as_cells and any(mark in text.string for mark in ',;"'):
            self._part_by_spaces()

    @classmethod
    def of_rows(cls, path: Path, numbers: list[int], rows: list[str]) -> "Lines":
        lines = cls(Text(path, ""))
        lines._numbers, lines._lines = numbers, rows
        return lines

    def _part_by_spaces(self) -> None:
        data = "\n".join(self._lines)
        delimiter = delimiter_of(self._lines)
        if delimiter != ",":
            data = with_decimal_points(data, delimiter, self.error)
        lines = data.replace(delimiter, " ").replace('"', "").split("\n")
        kept = [k for k, line in enumerate(lines) if line.strip()]
        self._numbers, self._lines = [self._numbers[k] for k in kept], [lines[k] for k in kept]

    def skip_title(self, keywords: tuple[str, ...] = (), counted: bool = True) -> None:
        """Pass over a few lines at the top that begin with neither a number nor a keyword.

        Unless a header has `counted` the entries, a line that may be a damaged one stays.
        """
        for _ in range(MOST_TITLE_LINES):
            first, *rest = self.peek() or ["0"]
            if not counted and _may_be_an_entry(rest):
                return
            if self.left > 1 and not is_number(first) and first.lower() not in keywords:
                self.position += 1

    def append(self, number: int, line: str) -> None:
        self._numbers.append(number)
        self._lines.append(line)

    def starting_with(self, keyword: str) -> "Lines":
        """Take out the remaining lines that begin with this letter, and return them without it."""
        lines = Lines.of_rows(self.path, [], [])
        own = tuple(letter + space for letter in (keyword, keyword.upper()) for space in " \t")
        pairs = list(zip(self._numbers[self.position :], self._lines[self.position :], strict=True))
        self._numbers[self.position :], self._lines[self.position :] = [], []
        for number, line in pairs:
            is_own = line.startswith(own)
            (lines if is_own else self).append(number, line[2 * is_own :])
        return lines

    def drop_remarks(self, count: int, width: int) -> None:
        """Cut the next lines down to `width` words. What is only further numbers is no remark."""
        for position in range(self.position, self.position + min(count, self.left)):
            words = self._lines[position].split()
            if len(words) > width:
                further = list(takewhile(lambda word: word[0] not in "#!%", words[width:]))
                if not further or not all(map(is_number, further)):
                    self._lines[position] = " ".join(words[:width])

    def rest(self) -> list[str]:
        return self._lines[self.position :]

    @property
    def left(self) -> int:
        return len(self._lines) - self.position

    def line_number(self, position: int) -> int:
        return self._numbers[position]

    def error(self, message: str, position: int | None = None) -> InputError:
        """A fault at `position`, by default in the line read last."""
        if not self._lines:
            return InputError(f"{self.path} holds no data")
        number = self._numbers[max(0, self.position - 1) if position is None else position]
        return InputError(f"{self.path}, line {number}: {message}")

    def peek(self) -> list[str]:
        return self._lines[self.position].split() if self.left else []

    def before(self, line: str) -> int:
        """How many lines come before this one, or before the end."""
        rest = self._lines[self.position :]
        return rest.index(line) if line in rest else len(rest)

    def take(self, expected: str) -> list[str]:
        """The words of the next line."""
        if not self.left:
            raise self.error(f"the file ends here, before {expected}; is it truncated?")
        self.position += 1
        return self._lines[self.position - 1].split()

    def counts(self, *names: str) -> list[int]:
        """Read a header line of these counts."""
        expected = " and ".join(f"the number of {name}" for name in names)
        if self.position == 0:
            self.skip_title()
        words = self.take(expected)
        # Some copies of public files have a stray letter behind the counts.
        if len(words) == len(names) + 1 and words[-1].isalpha():
            words.pop()
        if len(words) != len(names):
            raise self.error(f"expected {expected}, but found {quoted(' '.join(words))}")
        return [self.count(word, name) for word, name in zip(words, names, strict=True)]

    def count(self, word: str, name: str) -> int:
        value = self.number(word)
        if value.denominator != 1 or value < 0:
            raise self.error(f"the number of {name} must be whole and at least 0, not {word}")
        if value > LARGEST_COUNT:
            raise self.error(f"{word} {name} are over the limit of {LARGEST_COUNT:,}")
        return int(value)

    def number(self, word: str, position: int | None = None) -> Fraction:
        if not is_number(word):
            raise self.error(f"{quoted(word)} is not a finite number", position)
        value = Fraction(Decimal(word))
        if abs(value) > LARGEST_MAGNITUDE:
            limit = f"the largest magnitude allowed, {LARGEST_MAGNITUDE:g}"
            raise self.error(f"{quoted(word)} is beyond {limit}", position)
        return value

    def table(self, count: int, form: str, indices: int, allowed: range) -> Table:
        """Read `count` lines such as "i j q", whose first `indices` fields must be `allowed`."""
        first, width = self.position, len(form.split())
        lines = self._lines[first : first + count]
        fields = (
            _quickly(lines, width, indices)
            or _with_long_numbers(lines, width, indices)
            or self._carefully(lines, form, indices)
        )
        self.position += len(lines)
        if len(lines) < count:
            raise self.error(
                f'the file ends after {len(lines)} of {count} lines "{form}"; is it truncated?'
            )
        index, whole, unit = fields
        for row, column in np.argwhere((index < allowed.start) | (index >= allowed.stop))[:1]:
            raise self.error(
                f"the index {int(index[row, column])} is out of range "
                f"{allowed.start}..{allowed.stop - 1}",
                first + row,
            )
        return Table(first, index.astype(np.int64) - allowed.start, whole, unit)

    def numbers(self, count: int, name: str) -> tuple[Integers, Fraction]:
        """Read whole lines that hold `count` numbers in all, which are unit * whole."""
        values: list[int | Fraction] = []
        while len(values) < count:
            words = self.take(f"the end of {name}")
            short = all(word.isascii() and word.isdigit() and len(word) < 19 for word in words)
            values += map(int if short else self.number, words)
        if len(values) > count:
            raise self.error(f"{name} should end after {count} numbers, but this line goes on")
        return exact_integers(values, lambda _: name)

    def finish(self) -> None:
        if self.left:
            raise self.error("the file has more lines than its header declares", self.position)

    def _carefully(
        self, lines: list[str], form: str, indices: int
    ) -> tuple[Integers, Integers, Fraction]:
        index: list[int] = []
        values: list[Fraction] = []
        width = len(form.split())
        for position, line in enumerate(lines, self.position):
            words = line.split()
            if len(words) != width:
                raise self.error(f'expected "{form}", but found {quoted(line)}', position)
            numbers = [self.number(word, position) for word in words]
            for word, number in zip(words[:indices], numbers, strict=False):
                if number.denominator != 1:
                    raise self.error(f"the index {word} is not a whole number", position)
                index.append(int(number))
            values += numbers[indices:]
        whole, unit = exact_integers(np.array(values, object), lambda _: "a value")
        shape = (len(lines), width - indices)
        return np.array(index, object).reshape(len(lines), indices), whole.reshape(shape), unit


def _may_be_an_entry(later_words: list[str]) -> bool:
    numbers = sum(map(is_number, later_words))
    return len(later_words) >= 2 and 2 * numbers >= len(later_words)


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def _quickly(
    lines: list[str], width: int, indices: int
) -> tuple[Floats, Integers, Fraction] | None:
    """Read through floats, if they can tell each decimal number exactly."""
    if not lines or not lines[0].strip():
        return None
    try:
        fields = np.loadtxt(lines, np.float64, comments=None, ndmin=2)
    except ValueError:
        return None
    index, values = fields[:, :indices], fields[:, indices:]
    tame = (np.abs(fields) < 10**_EXACT_DIGITS).all()
    if fields.shape != (len(lines), width) or not tame or (index != np.rint(index)).any():
        return None
    for places in range(_EXACT_DIGITS + 1):
        whole = np.rint(values * 10**places)
        if (
            np.abs(whole).max(initial=0) < 10**_EXACT_DIGITS
            and (whole / 10**places == values).all()
        ):
            return index, compact(whole.astype(np.int64)), Fraction(1, 10**places)
    return None


def _with_long_numbers(
    lines: list[str], width: int, indices: int
) -> tuple[Integers, Integers, Fraction] | None:
    """Read through decimals, if the lines have no fault."""
    rows = [line.split() for line in lines]
    index = [word for row in rows for word in row[:indices]]
    words = [word for row in rows for word in row[indices:]]
    is_clean = (
        set(map(len, rows)) == {width}
        and all(word.isascii() and word.isdigit() and len(word) < 19 for word in set(index))
        and all(is_number(word) and abs(float(word)) < LARGEST_MAGNITUDE for word in words)
    )
    if not is_clean:
        return None
    ratios = [Decimal(word).as_integer_ratio() for word in words]
    common = math.lcm(*{denominator for _, denominator in ratios})
    whole = np.array([top * (common // bottom) for top, bottom in ratios], object)
    return (
        np.array(list(map(int, index)), np.int64).reshape(len(rows), indices),
        compact(whole).reshape(len(rows), width - indices),
        Fraction(1, common),
    )
