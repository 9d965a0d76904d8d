"""The semidefinite relaxation of a node of a 0-1 program."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import block_diag, coo_array, csr_array, eye_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.rows import is_cardinality
from qubo_mip.core.arrays import FREE, Bits, Indices
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite.frame import Frame
from qubo_mip.semidefinite.products import Products
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm
from qubo_mip.semidefinite.side_rows import NO_COLUMNS, Columns, SideRows
from qubo_mip.semidefinite.soft_limits import SoftLimits
from qubo_mip.semidefinite.warm_start import WarmStart

_ROUNDING = 2.0**-50


class MixedRows(NamedTuple):
    rows: Rows
    """Over a program's columns, and then the further ones."""
    columns: Columns
    soft: SoftLimits


def frame_for(program: BinaryProgram, solution: Bits | None) -> Frame:
    """Around the share of ones in a solution; without one, in the rows that count them."""
    if solution is not None:
        return Frame.around(float(solution.mean()))
    rows = program.linear_rows
    counts = is_cardinality(rows)
    total = rows.matrix[counts].nnz
    return Frame.around(float(np.clip(rows.upper[counts].sum() / total, 0, 1)) if total else 0.5)


class NodeRelaxations:
    """Their objective is the program's, normalised, plus that of any further columns."""

    def __init__(
        self,
        program: BinaryProgram,
        frame: Frame,
        random: np.random.Generator,
        mixed: MixedRows | None = None,
    ) -> None:
        columns = mixed.columns if mixed else NO_COLUMNS
        self._soft = mixed.soft if mixed else None
        self._program, self._frame, self._random, self.columns = program, frame, random, columns
        self.form = SpinForm.of(program.objective.normalised)
        width = program.rows.width + len(columns.cost)
        parts = [program.rows[program.is_quadratic], *([mixed.rows] if mixed else [])]
        rows = Rows.stack(parts, width).one_sided()
        self._plain = rows.scaled(np.exp2(-np.frexp(rows.extremes()[1])[1]))
        """The rows that enter as they are, and not as products."""

    def at(self, partial: Bits, exclusions: Indices, warm: WarmStart | None) -> Relaxation:
        size = int((partial == FREE).sum()) + 1
        products = Products(self._program.linear_rows, partial, exclusions)
        own = [self._over_spins(partial, size)] if self._plain else []
        own += [self._soft.squares(partial)] if self._soft else []
        width = size * size + len(self.columns.cost)
        side = SideRows(size, Rows.stack(own, width), products, self.columns)
        return Relaxation(self.form, partial, warm, self._random, side=side, frame=self._frame)

    def _over_spins(self, partial: Bits, size: int) -> Rows:
        """x_i x_j = (1 + X_0i + X_0j + X_ij) / 4, also for i = j. A fixed spin is s_0 or -s_0."""
        own = np.arange(len(partial))
        i, j = np.concatenate([np.column_stack([own, own]), self._program.pairs]).T
        spin = np.where(partial == FREE, np.cumsum(partial == FREE), 0)
        sign, zero = np.where(partial == 0, -1.0, 1.0), np.zeros(len(i), np.int64)
        one = np.concatenate([zero, zero, zero, np.minimum(spin[i], spin[j])])
        other = np.concatenate([zero, spin[i], spin[j], np.maximum(spin[i], spin[j])])
        values = np.concatenate([zero + 1, sign[i], sign[j], sign[i] * sign[j]]) / 4
        # The diagonal is constant; it is gathered in the entry 0, and moved to the limits.
        places = np.tile(np.arange(len(i)), 4), np.where(one == other, 0, one * size + other)
        change = coo_array((values, places), shape=(len(i), size * size))
        change = block_diag([change, eye_array(len(self.columns.cost))], format="csr")
        rows = self._plain
        matrix = csr_array(rows.matrix @ change)
        constant = matrix[:, [0]].toarray().ravel()
        matrix.data[matrix.indices == 0] = 0
        matrix.eliminate_zeros()
        sizes = abs(rows.matrix[:, : len(i)]).sum(axis=1) + np.abs(rows.upper)
        error = _ROUNDING * (2 + np.diff(rows.matrix.indptr)) * sizes
        return Rows(matrix, rows.lower, rows.upper - constant + error)
