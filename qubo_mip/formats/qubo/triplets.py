"""The lines "i j q" that the QUBO and max-cut formats share."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from qubo_mip.core.exact import compact
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.formats.output import entries_of, triplet_lines
from qubo_mip.formats.text.lines import Lines
from qubo_mip.qubo.terms import Terms


def read_triplets(lines: Lines, labels: range, count: int, pair_factor: int = 1) -> Terms:
    """Read `count` entries; those off the diagonal count `pair_factor` times."""
    table = lines.table(count, "i j q", indices=2, allowed=labels)
    rows, columns = table.indices.T
    # Adding a repeat and ignoring it are both in use, so either could misread the file.
    keys = np.minimum(rows, columns) * len(labels) + np.maximum(rows, columns)
    _, first_seen, pair = np.unique(keys, return_index=True, return_inverse=True)
    for repeat in np.flatnonzero(first_seen[pair] != np.arange(count))[:1]:
        earlier = lines.line_number(table.first_line + first_seen[pair[repeat]])
        raise lines.error(
            f"the pair {labels[rows[repeat]]} {labels[columns[repeat]]} was already given on "
            f"line {earlier}; this format lists each pair once, in either order",
            table.first_line + repeat,
        )
    whole = compact(table.whole[:, 0] * np.where(rows == columns, 1, pair_factor))
    return Terms(labels, rows, columns, whole, table.unit)


def read_symmetric_matrix(lines: Lines) -> Terms:
    """A header "n m", then one triangle of a symmetric matrix, numbered from 1."""
    size, count = lines.counts("variables", "entries")
    return read_triplets(lines, range(1, size + 1), count, pair_factor=2)


def symmetric_matrix_lines(f: Polynomial) -> Iterator[str]:
    entries = entries_of(f, pair_share=Fraction(1, 2))
    yield f"{f.size} {len(entries.rows)}\n"
    yield from triplet_lines(entries, base=1)
