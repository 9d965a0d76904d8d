"""OPB, of the pseudo-Boolean competitions: sums of products of literals, each closed by ";"."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.problem import Problem
from qubo_mip.formats.models.arrays import Limit, ModelArrays, Sums, int_if_whole
from qubo_mip.formats.models.literals import with_products
from qubo_mip.formats.models.problems import problem_of_model
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import quoted
from qubo_mip.formats.text.spelling import is_number

_COMMENT = re.compile(r"(?m)^[ \t]*\*.*")
_HEADER = re.compile(r"(?m)^[ \t]*\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)")
_OBJECTIVE = re.compile(r"(?i)\s*(min|max)\s*:")
_RELATION = re.compile(r"(>=|<=|=)")
_LITERAL = re.compile(r"~?(?!(?i:nan?|inf|infinity|null|none)$)[A-Za-z_][\w\[\]{}^.]*")
"""The words that stand for a missing number are no names."""
_NUMBERED = re.compile(r"x[1-9]\d{0,17}", re.ASCII)
_GAP_BEHIND_SIGN = re.compile(r"(?<=[+~-])\s+")
_NOT_SOLVED = {
    r"(?i)^\s*(soft\s*:|\[)": "soft constraints (WBO)",
    r"<=>|<==|==>": "implications",
}

_Term = tuple[int | Fraction, list[str]]


def read(request: Request) -> Problem:
    return problem_of_model(_Reader(request).model())


class _Reader:
    def __init__(self, request: Request) -> None:
        self.request, self.lines, self.line = request, request.lines((), as_cells=False), 1
        self.numbers: dict[str, int | Fraction] = {}
        self.literals: set[str] = set()

    def model(self) -> ModelArrays:
        sense, objective, rows = None, [], []
        lower: list[Limit] = []
        upper: list[Limit] = []
        for statement in self._statements():
            if heading := _OBJECTIVE.match(statement):
                if sense is not None:
                    raise self._error("this is a second objective")
                sense, objective = heading[1].lower(), self._terms(statement[heading.end() :])
                continue
            terms, relation, limit = self._row(statement)
            rows.append(terms)
            lower.append(-math.inf if relation == "<=" else limit)
            upper.append(math.inf if relation == ">=" else limit)
        if sense is None and not rows:
            raise InputError(f"{self.request.path} holds no data")

        labels = self._labels(len(rows))
        size, nothing = len(labels), Sums.of([], [])
        frame = ModelArrays(
            labels,
            [0] * size,
            [1] * size,
            np.ones(size, np.bool_),
            self.request.sense or sense or "min",
            nothing,
            Fraction(0),
            nothing,
            [str(number) for number in range(1, len(rows) + 1)],
            lower,
            upper,
        )
        code = {name: 2 * k for k, name in enumerate(labels)}
        code |= {f"~{name}": 2 * k + 1 for k, name in enumerate(labels)}
        costs, *sums = (
            [(value, [code[word] for word in words]) for value, words in terms]
            for terms in (objective, *rows)
        )
        return with_products(frame, costs, sums)

    def _error(self, message: str) -> InputError:
        line = self.request.decoded.line_number(self.line)
        return InputError(f"{self.request.path}, line {line}: {message}")

    def _statements(self) -> Iterator[str]:
        """While one is read, `line` is where it begins."""
        *closed, rest = _COMMENT.sub("", self.request.text).split(";")
        for position, piece in enumerate([*closed, rest]):
            statement = piece.lstrip()
            self.line += piece.count("\n", 0, len(piece) - len(statement))
            if statement and position == len(closed):
                raise self._error(f'{quoted(statement)} lacks its ";"; is the file truncated?')
            if statement:
                yield statement
            self.line += statement.count("\n")

    def _row(self, statement: str) -> tuple[list[_Term], str, int | Fraction]:
        parts = _RELATION.split(statement)
        limit = _GAP_BEHIND_SIGN.sub("", parts[-1].strip())
        if len(parts) != 3 or not is_number(limit) or statement.startswith("["):
            for pattern, feature in _NOT_SOLVED.items():
                if re.search(pattern, statement):
                    raise self._error(f"{feature} are not supported")
            raise self._error(
                f'expected terms, then >=, = or <=, a number and ";", but found {quoted(statement)}'
            )
        return self._terms(parts[0]), parts[1], self._number(limit)

    def _number(self, word: str) -> int | Fraction:
        if word not in self.numbers:
            try:
                self.numbers[word] = int_if_whole(self.lines.number(word))
            except InputError as error:
                raise self._error(str(error).split(": ", 1)[1]) from None
        return self.numbers[word]

    def _terms(self, text: str) -> list[_Term]:
        """A number with no literal behind it is a constant."""
        terms: list[_Term] = []
        known = self.literals
        for word in _GAP_BEHIND_SIGN.sub("", text).split():
            if word in known or (word not in self.numbers and _LITERAL.fullmatch(word)):
                if not terms:
                    raise self._error(f"{quoted(word)} has no coefficient before it")
                known.add(word)
                terms[-1][1].append(word)
            elif word in self.numbers or is_number(word):
                if terms and not terms[-1][1] and word[0] not in "+-":
                    raise self._error(f"the number {word} follows another number")
                terms.append((self._number(word), []))
            else:
                raise self._error(f"{quoted(word)} is neither a number nor a variable")
        return terms

    def _labels(self, height: int) -> tuple[str, ...]:
        """In the order of their numbers, with those that only the header declares."""
        names = {literal.removeprefix("~") for literal in self.literals}
        if header := _HEADER.search(self.request.text):
            self.line = self.request.text.count("\n", 0, header.start()) + 1
            size, declared = int(header[1]), int(header[2])
            if declared != height:
                hint = "; is it truncated?" * (height < declared)
                raise self._error(f"{declared} rows are declared, but the file has {height}{hint}")
            if all(map(_NUMBERED.fullmatch, names)):
                count = self.lines.count(header[1], "variables")
                names |= {f"x{k}" for k in range(1, count + 1)}
            if len(names) > size:
                last = max(names, key=_natural_order)
                raise self._error(f"{size} variables are declared, but the file has {last}")
        return tuple(sorted(names, key=_natural_order))


def _natural_order(name: str) -> tuple[str, int, str]:
    stem = name.rstrip("0123456789")
    return stem, len(name), name
