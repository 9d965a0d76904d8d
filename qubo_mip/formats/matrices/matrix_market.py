"""Matrix Market files, and the .mtx.rnd edge lists that were made from them."""

from collections.abc import Iterable

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.formats.graphs.questions import unweighted
from qubo_mip.formats.output import triplet_lines
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.lines import Lines
from qubo_mip.qubo.terms import Terms

_BANNER = "%%MatrixMarket matrix coordinate|array pattern|integer|real general|symmetric"


def read_market(request: Request) -> Terms:
    """Every stored entry is kept, even a zero. A symmetric file stores one triangle."""
    banner = (
        request.text.lstrip().partition("\n")[0].lower().replace(",", " ").replace(";", " ").split()
    )
    lines, kinds = (
        request.lines(comments=("%", "#")),
        [c.split("|") for c in _BANNER.lower().split()],
    )
    if len(banner) != len(kinds) or any(
        word not in kind for word, kind in zip(banner, kinds, strict=True)
    ):
        raise InputError(f'{lines.path}, line 1: expected "{_BANNER}"')
    is_dense, is_symmetric = banner[2] == "array", banner[4] == "symmetric"
    size, width, *count = lines.counts(*("rows", "columns", "entries")[: 3 - is_dense])
    if size != width:
        raise lines.error(f"the matrix must be square, but it is {size} by {width}")
    labels = range(1, size + 1)
    if is_dense:
        whole, unit = lines.numbers(
            size * (size + 1) // 2 if is_symmetric else size**2, "the matrix"
        )
        columns, rows = (
            np.triu_indices(size) if is_symmetric else np.divmod(np.arange(size**2), max(size, 1))
        )
        rows, columns, whole = rows[whole != 0], columns[whole != 0], whole[whole != 0]
    else:
        table = lines.table(count[0], "i j" if banner[3] == "pattern" else "i j value", 2, labels)
        (rows, columns), unit = table.indices.T, table.unit
        whole = table.whole[:, 0] if table.whole.shape[1] else np.ones(count[0], np.int64)
        if is_symmetric and (rows < columns).any() and (rows > columns).any():
            place = int(max(np.argmax(rows < columns), np.argmax(rows > columns)))
            raise lines.error(
                "a symmetric file lists one triangle, not both", table.first_line + place
            )
    lines.finish()
    mirrored = (rows != columns) & is_symmetric
    ends = np.append(rows, columns[mirrored]), np.append(columns, rows[mirrored])
    return Terms(labels, *ends, np.append(whole, whole[mirrored]), unit)


def market_lines(entries: Terms) -> Iterable[str]:
    size = len(entries.labels)
    head = "%%MatrixMarket matrix coordinate real general\n% problem qubo\n"
    return [head, f"{size} {size} {len(entries.rows)}\n", *triplet_lines(entries, base=1)]


def read_relabelled(lines: Lines) -> Terms:
    """A title, then "n k m" where k is of no use, then the edges."""
    size, _, count = lines.counts("vertices", "columns", "edges")
    table = lines.table(count, "u v", indices=2, allowed=range(1, size + 1))
    lines.finish()
    return unweighted(range(1, size + 1), *table.indices.T)
