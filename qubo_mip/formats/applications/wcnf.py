"""Clauses: DIMACS cnf, the old wcnf with a header and a top weight, and the wcnf of 2022."""

import math
import re
from collections.abc import Iterable, Iterator, Sized
from fractions import Fraction

import numpy as np

from qubo_mip.applications.maxsat import LARGEST_VARIABLE, Clauses, MaxSat, MaxSatData
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix
from qubo_mip.formats.output import Output, lines_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import MOST_TITLE_LINES, Lines
from qubo_mip.formats.text.spelling import all_spelled, spelled

Parts = tuple[Sized, list[int | Fraction], Sized]
"""The soft clauses, their weights, and the hard ones."""

_DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_HEADER = '"p cnf variables clauses" or "p wcnf variables clauses top"'


def read(request: Request) -> MaxSat:
    lines = request.lines(comments=("c", "C", "#"))
    has_header = any(line[:2].lower() == "p " for line in lines.rest()[: MOST_TITLE_LINES + 1])
    lines.skip_title(keywords=("p", "h"), counted=has_header)
    size, count, top, is_weighted = None, None, None, True
    if [word.lower() for word in lines.peek()[:1]] == ["p"]:
        _, kind, *words = [word.lower() for word in lines.take(_HEADER)] + [""] * 3
        words, is_weighted = [word for word in words if word], kind == "wcnf"
        if kind not in ("cnf", "wcnf") or not 2 <= len(words) <= 2 + is_weighted:
            raise lines.error(f"expected {_HEADER}")
        size, count = map(lines.count, words[:2], ("variables", "clauses"))
        top = lines.number(words[2]) if len(words) == 3 else None
    elif plain_suffix(request.path) == ".cnf" or not lines.left:
        raise lines.error(f"expected {_HEADER}")

    arguments = lines, is_weighted, LARGEST_VARIABLE if size is None else size, top
    soft, weights, hard = _quickly(*arguments) or _carefully(*arguments)
    found = len(soft) + len(hard)
    if count not in (None, found):
        raise InputError(
            f"{request.path}: the header declares {count} clauses, but there are {found}"
        )
    return MaxSat(soft, weights, hard, variables=size)


def write(output: Output) -> Iterable[str]:
    """With a header, which keeps the number of variables."""
    problem = output.data
    if not isinstance(problem, MaxSatData):
        raise output.refusal()
    soft, hard = problem.soft.listed(), problem.hard.listed()
    weights = all_spelled(problem.weights, problem.unit)
    sizes = len(problem.own_labels), len(soft) + len(hard)
    if plain_suffix(output.path) == ".cnf":
        if hard or set(weights) - {"1"}:
            raise output.refusal("weights or hard clauses under the name .cnf")
        return lines_of([("p cnf", *sizes), *((*clause, 0) for clause in soft)])
    top = spelled(1 + int(abs(problem.weights).sum() * problem.unit))
    weighted = zip(weights + [top] * len(hard), soft + hard, strict=True)
    return lines_of(
        [("p wcnf", *sizes, top), *((weight, *clause, 0) for weight, clause in weighted)]
    )


def _quickly(lines: Lines, is_weighted: bool, size: int, top: Fraction | None) -> Parts | None:
    """For a sound file of whole numbers with a clause on each line."""
    rows = lines.rest()
    is_hard = np.array([is_weighted and row.startswith("h ") for row in rows], np.bool_)
    for k in np.flatnonzero(is_hard).tolist():
        rows[k] = f"1{rows[k][1:]}"
    text = " ".join(rows)
    # Some releases of numpy would round a decimal, or a number beyond int64.
    is_plain = not re.search("[^-0-9 ]", text) and "0" * 19 not in text.translate(_DIGITS_AS_ZERO)
    if not rows or not is_plain or not all(row.endswith(" 0") for row in rows):
        return None
    try:
        numbers = np.loadtxt([text], np.int64, comments=None)
    except ValueError:
        return None
    ends = np.flatnonzero(numbers == 0)
    if len(ends) != len(rows):
        return None
    weights, firsts = np.ones(len(rows), np.int64), np.append(0, ends[:-1] + 1)
    if is_weighted:
        weights, numbers[firsts] = numbers[firsts], 0
    if not -size <= numbers.min() <= numbers.max() <= size:
        return None
    if top is not None:
        is_hard |= weights >= math.ceil(top)
    clauses = Clauses(np.append(0, np.cumsum(ends - firsts - is_weighted)), numbers[numbers != 0])
    return clauses.among(~is_hard), weights[~is_hard].tolist(), clauses.among(is_hard)


def _carefully(lines: Lines, is_weighted: bool, size: int, top: Fraction | None) -> Parts:
    soft, weights, hard = [], [], []
    for weight, clause in _clauses(lines, is_weighted, size):
        if weight is None or (top is not None and weight >= top):
            hard.append(clause)
        else:
            soft.append(clause)
            weights.append(weight)
    return soft, weights, hard


def _clauses(
    lines: Lines, is_weighted: bool, size: int
) -> Iterator[tuple[int | Fraction | None, list[int]]]:
    """A clause ends at its 0, whatever the lines. A hard one has no weight."""
    weight: int | Fraction | None = 1
    clause: list[int] | None = None
    while lines.left and (words := lines.take("a clause")) != ["%"]:  # SATLIB's files end so
        for word in words:
            if clause is None:
                clause = []
                if is_weighted:
                    weight = None if word in "hH" else _number(lines, word)
                    continue
            literal = _number(lines, word)
            if not isinstance(literal, int) or abs(literal) > size:
                raise lines.error(f"{word} is not a literal of the variables 1..{size}")
            if literal:
                clause.append(literal)
            else:
                yield weight, clause
                clause = None
    if clause is not None:
        raise lines.error("the last clause does not end in 0; is the file truncated?")
    if any(line.split() != ["0"] for line in lines.rest()):
        raise lines.error("% ends the clauses, but the file goes on")


def _number(lines: Lines, word: str) -> int | Fraction:
    if len(word) < 19 and word.removeprefix("-").isdecimal():
        return int(word)
    value = lines.number(word)
    return int(value) if value.denominator == 1 else value
