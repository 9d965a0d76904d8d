"""How people and spreadsheets spell numbers and part them, and how we do."""

import re
from collections.abc import Callable
from fractions import Fraction

from qubo_mip.core.arrays import Integers
from qubo_mip.core.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d{1,400}\.?\d{0,400}|\.\d{1,400})([eE][+-]?\d{1,3})?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_MAY_BE_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,eE])")
_DECIMAL_POINT = re.compile(r"(?<![\w.])\d*\.\d+(?![\d.])")
_MAY_BE_THOUSANDS_POINT = re.compile(r"(?<![\w.,])[1-9]\d{0,2}\.\d{3}(?![\d.,eE])")
_SPREADSHEET_ERRORS = (
    *("#CALC!", "#DIV/0!", "#N/A", "#NAME?", "#NULL!"),
    *("#NUM!", "#REF!", "#SPILL!", "#VALUE!"),
)
_SAMPLED_LINES = 200


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def is_numeric(cell: str) -> bool:
    """Wider than `is_number`: a decimal comma, nan and inf also tell a value from a label."""
    return is_number(cell.replace(",", ".")) or cell.lower().lstrip("+-") in ("nan", "inf")


def is_comment(line: str, marks: tuple[str, ...]) -> bool:
    """A spreadsheet's error value is a damaged entry, which must not vanish as a comment."""
    return line.startswith(marks) and not line.lstrip('"').startswith(_SPREADSHEET_ERRORS)


def delimiter_of(lines: list[str]) -> str:
    """A semicolon, a comma, a tab or a space. The last lines decide, since titles come first."""
    sample = [re.sub(r'"[^"]*"', "q", line) for line in lines[-_SAMPLED_LINES:]]
    sample = sample[len(sample) // 2 :]
    if any(";" in line for line in sample):
        return ";"
    if any("\t" in line and not re.search(r",\s", line) for line in sample):
        return "\t"
    # Where commas part the fields, nothing else parts two numbers.
    spaced = all(re.search(r"[\w.] +[\w.+-]", line) or "," not in line for line in sample)
    return " " if spaced and not any(re.search(r", |,$", line) for line in sample) else ","


def with_decimal_points(text: str, delimiter: str, error: Callable[[str, int], InputError]) -> str:
    """Outside a file with semicolons, 1,234 could also be a thousand, unless other numbers tell.

    In any file, so could 1,234 beside a decimal point, and 1.234 beside a decimal comma.
    """
    if not _DECIMAL_COMMA.search(text):
        return text
    for grouped, decimal in (
        (_MAY_BE_THOUSANDS_POINT, _DECIMAL_COMMA),
        (_MAY_BE_THOUSANDS, _DECIMAL_POINT),
    ):
        if (mixed := grouped.search(text)) and decimal.search(text):
            raise error(
                f"{mixed[0]} may have a thousands mark, since other numbers have the other decimal "
                "mark; use one decimal mark throughout, and no thousands mark",
                text.count("\n", 0, mixed.start()),
            )
    doubtful = _MAY_BE_THOUSANDS.search(text) if delimiter != ";" else None
    if doubtful and not _DECIMAL_COMMA.search(_MAY_BE_THOUSANDS.sub("", text)):
        raise error(
            f"{doubtful[0]} may have a decimal comma or a thousands mark; write it with a point, "
            "or without the mark",
            text.count("\n", 0, doubtful.start()),
        )
    return _DECIMAL_COMMA.sub(".", text)


def spelled(value: Fraction | int) -> str:
    """Exact if it is whole or has up to 15 digits; otherwise the nearest float."""
    return str(value.numerator) if value.denominator == 1 else repr(float(value))


def all_spelled(whole: Integers, unit: Fraction) -> list[str]:
    if unit.denominator == 1:
        return [str(value * unit.numerator) for value in whole.tolist()]
    return [spelled(value * unit) for value in whole.tolist()]
