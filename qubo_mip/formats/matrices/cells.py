"""A table as text or in a spreadsheet, without its titles, comments and empty margins."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from qubo_mip.core.errors import InputError
from qubo_mip.formats.matrices.workbook import first_sheet
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.lines import MOST_TITLE_LINES, Lines, Table
from qubo_mip.formats.text.spelling import delimiter_of, is_comment, is_numeric, with_decimal_points

_COMMENTS = ("#", "%", '"#')
_LONGEST_ROW = 20_000_000
_DAMAGED = re.compile(r"(?i:n[/.]a\.?|null|none|missing|unknown|#n/a)|NA|na|#.*[!?]|\W*(\d.*)?")


@dataclass(frozen=True)
class Cells:
    path: Path
    numbers: list[int]
    """Of each row, its line."""
    rows: list[list[str]]
    """All of one width; an empty cell is an empty string."""
    delimiter: str
    titles: list[tuple[int, list[str]]]
    """The rows above, which were taken for titles, each with its line."""

    def error(self, message: str, row: int) -> InputError:
        return self.error_in_line(message, self.numbers[row])

    def error_in_line(self, message: str, number: int) -> InputError:
        return InputError(f"{self.path}, line {number}: {message}")

    def values(self, first_row: int, columns: slice) -> Table:
        """The numbers in these columns. An empty cell is 0."""
        rows = [
            [cell.replace(" ", "_") or "0" for cell in row[columns]]
            for row in self.rows[first_row:]
        ]
        if self.delimiter != "," and any("," in cell for row in rows for cell in row):
            text = "\n".join(map(" ".join, rows))
            text = with_decimal_points(
                text, self.delimiter, lambda why, k: self.error(why, first_row + k)
            )
            rows = [line.split() for line in text.split("\n")]
        form = " ".join(["q"] * len(self.rows[0][columns]))
        lines = Lines.of_rows(self.path, self.numbers[first_row:], list(map(" ".join, rows)))
        return lines.table(len(rows), form, indices=0, allowed=range(0))


def is_damaged_value(cell: str) -> bool:
    """Whether a cell that is no number stands for one, as "n/a", "?" and "2 kg" do."""
    return _DAMAGED.fullmatch(cell) is not None


def read_cells(
    request: Request,
    is_header: Callable[[list[str]], bool] = lambda _: False,
    sample: Text | None = None,
) -> Cells:
    """A row of the table's width that `is_header` is never taken for a title.

    A `sample` is read in place of the whole text.
    """
    delimiter = ","
    if request.is_archive:
        listed = first_sheet(request)
    else:
        text = sample or request.decoded
        lines = [(k, line) for k, line in enumerate(text.string.split("\n"), 1) if line.strip()]
        lines = [(k, line) for k, line in lines if not is_comment(line.lstrip(), _COMMENTS)]
        for k in (k for k, line in lines if len(line) > _LONGEST_ROW):
            raise InputError(
                f"{request.path}, line {text.line_number(k)}: a row of a table may have up to "
                f"{_LONGEST_ROW:,} characters"
            )
        delimiter = delimiter_of([line for _, line in lines])
        numbers = text.gaps.in_file([k for k, _ in lines])
        listed = [
            (k, _split(line, delimiter, request.path, k))
            for k, (_, line) in zip(numbers, lines, strict=True)
        ]
    listed = [(k, row) for k, row in listed if any(row)]
    if not listed:
        raise InputError(f"{request.path} holds no data")

    def used(row: list[str]) -> int:
        return len(row) if row[-1] else max(k for k, cell in enumerate(row, 1) if cell)

    width = max(used(row) for _, row in listed[len(listed) // 2 :])
    titles = []
    for _ in range(min(MOST_TITLE_LINES, len(listed) - 1)):
        (_, top), (_, below) = listed[:2]
        if used(top) == width and is_header(top) and not is_header(below):
            break
        is_prose = not is_numeric(top[0]) and (
            used(top) == 1 < width
            or used(top) < width - 1
            or (used(top) > width and delimiter == " ")
        )
        is_above_header = not any(map(is_numeric, top + below))
        if top[0] and (is_prose or (is_above_header and any(map(is_numeric, listed[-1][1])))):
            titles.append(listed.pop(0))
    width = max(used(row) for _, row in listed)
    if (
        delimiter in " \t"
        and len(listed[0][1]) == width - 1
        and not any(map(is_numeric, listed[0][1]))
    ):
        listed[0][1].insert(0, "")  # a header over the row labels' column has no corner
    for number, row in listed:
        if len(row) < width:
            raise InputError(
                f"{request.path}, line {number}: expected {width} fields, but found {len(row)}"
            )
    margin = min(next(k for k, cell in enumerate(row) if cell) for _, row in listed)
    margin *= len(listed) != width  # a triangle may leave the first column empty
    numbers, rows = [k for k, _ in listed], [row[margin:width] for _, row in listed]
    return Cells(request.path, numbers, rows, delimiter, titles)


def _split(line: str, delimiter: str, path: Path, number: int) -> list[str]:
    if '"' not in line:
        return (
            line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
        )
    try:
        text = line.strip() if delimiter == " " else line
        return [
            cell.strip()
            for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise InputError(f"{path}, line {number}: {error}") from None
