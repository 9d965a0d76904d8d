"""Where a table of edges begins, and which of its columns hold the ends and the weight."""

import re
from typing import NamedTuple

from qubo_mip.formats.matrices.cells import Cells, is_damaged_value, read_cells
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.spelling import is_numeric

_TAILS = ("source", "from", "src", "tail", "u", "i", "row", "node1", "fromnodeid", "id1", "vertex1")
_HEADS = (
    *("target", "to", "dst", "head", "v", "j", "col", "column"),
    *("node2", "tonodeid", "id2", "vertex2"),
)
WEIGHTS = ("weight", "w", "value", "cost", "q")
COUNTERS = ("id", "edgeid", "index", "key")


class Layout(NamedTuple):
    first_row: int
    tail: int
    head: int
    weight: int | None


def read_table(request: Request, sample: Text | None = None) -> Cells:
    return read_cells(request, _names_the_ends, sample)


def has_header(cells: Cells) -> bool:
    """Whether the first row names the columns. Vertices too may be called u and v."""
    top, names = cells.rows[0], _names(cells.rows[0])
    if not _names_the_ends(top) or (len(top) == 3 and is_numeric(top[2])):
        return False
    if "source" in names or set(names[2:]) & set(WEIGHTS):
        return True
    letters = {cell for cell in top[:2] if len(cell) == 1}
    return not any(row[0].lower() == names[0] or letters & set(row[:2]) for row in cells.rows[1:])


def layout_of(cells: Cells, is_weighted: bool) -> Layout:
    """`is_weighted` tells whether the weights matter to the problem."""
    rows, names = cells.rows, _names(cells.rows[0])
    if has_header(cells):
        tail, head, weight = (
            next((names.index(name) for name in known if name in names), None)
            for known in (_TAILS, _HEADS, WEIGHTS)
        )
        assert tail is not None and head is not None
        if weight is None:
            weight = _unnamed_weight(cells, tail, head, is_weighted)
        for k in (tail, head, weight):
            if k is not None and names[k] and names.count(names[k]) > 1:
                raise cells.error(f"two columns are called {rows[0][k]!r}", 0)
        title = "" if weight is None or len(names[tail]) > 1 else rows[0][weight]
        is_edge = bool(title) and is_damaged_value(title)  # as in "u,v,n/a"
        return Layout(int(not is_edge), tail, head, weight)
    if len(names) not in (2, 3):
        raise cells.error('expected "u v", "u v weight", or a header with "source" and "target"', 0)
    is_header = (
        len(rows) > 1
        and not any(map(is_numeric, rows[0]))
        and (any if len(names) == 3 else all)(is_numeric(row[-1]) for row in rows[1:])
    )
    if is_header and names[1] == "weight":
        raise cells.error("an edge needs two ends before its weight", 0)
    _check_none_is_an_edge(cells, is_header)
    return Layout(int(is_header), 0, 1, 2 if len(names) == 3 else None)


def _unnamed_weight(cells: Cells, tail: int, head: int, is_weighted: bool) -> int | None:
    """The only other column, if it holds numbers. One without a name in front counts the rows."""
    names = _names(cells.rows[0])
    others = [
        k
        for k, name in enumerate(names)
        if k not in (tail, head) and name not in COUNTERS and (name or k > 0)
    ]
    numeric = [k for k in others if any(is_numeric(row[k]) for row in cells.rows[1:])]
    if not numeric or not is_weighted:
        return None
    if len(others) > 1:
        raise cells.error(
            f"the column {cells.rows[0][numeric[0]]!r} may hold the weights; call the column "
            'that does "weight", or remove the columns of numbers',
            0,
        )
    return numeric[0]


def _check_none_is_an_edge(cells: Cells, is_header: bool) -> None:
    """What stands above the edges must not be a damaged edge."""
    width = len(cells.rows[0])
    above = [*cells.titles, *[(cells.numbers[0], cells.rows[0])] * is_header]
    vertices = {cell for row in cells.rows[is_header:] for cell in row[:2]} if above else set()
    for number, row in above:
        filled = [cell for cell in row if cell]
        if len(filled) > width + 1 or set(_names(row[2:3])) & set(WEIGHTS):
            continue
        has_value = len(filled) > 1 and any(map(is_damaged_value, row[width - 1 : width]))
        if has_value or vertices & set(row[:2]):
            raise cells.error_in_line(
                f"{' '.join(filled)!r} is not a sound edge; mend it, or if it is a title or a "
                "header, begin the line with #",
                number,
            )


def _names_the_ends(row: list[str]) -> bool:
    names = set(_names(row))
    return bool(names & set(_TAILS)) and bool(names & set(_HEADS))


def _names(row: list[str]) -> list[str]:
    return list(map(plain_name, row))


def plain_name(name: str) -> str:
    return re.sub(r"[\s_]", "", name.lower())
