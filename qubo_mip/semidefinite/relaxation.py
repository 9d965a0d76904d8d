"""Shor's Lagrangian bound with hypermetric cuts, safe however roughly it is solved.

In spins s = 2x - 1 with one more spin s_0 = 1, the objective is constant + <C, ss'>. For any y,
and any z >= 0 on cuts b_t with k_t spins, let M = C - Diag(y) - sum z_t (b_t b_t' off the
diagonal). Then no point is below

    constant + sum y - sum z_t (k_t - 1) + n * (smallest eigenvalue of M).

Good multipliers come from Douglas-Rachford splitting (ADMM) between the semidefinite cone and the
polytope of the unit diagonal and the cuts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite import hypermetric
from qubo_mip.semidefinite.splitting import split

LARGEST_SIZE = 2000
"""Beyond this, one eigendecomposition takes seconds."""

_STEPS_OF_A_ROUND = (6, 6, 6, 6, 1)
"""For each eigendecomposition. The last one gives the relaxed solution."""
_WORK_BETWEEN_CLOCK_READINGS = 10**9
_CUTS_PER_SPIN = 5
_DUAL_TO_PRIMAL = 8.0
_ROUNDING_ERROR = 1e-14


@dataclass(frozen=True)
class SpinForm:
    """The objective as constant + s' matrix s; the matrix is symmetric with a zero diagonal."""

    matrix: Floats
    constant: float

    @classmethod
    def of(cls, f: Polynomial) -> "SpinForm":
        check_spins(f.size)
        upper = np.zeros((f.size + 1, f.size + 1))
        upper[0, 1:] = to_floats(f.fields(), f.unit / 8)
        upper[f.first + 1, f.second + 1] = to_floats(f.quadratic, f.unit / 8)
        return cls(upper + upper.T, float(f.value_at(f.mean_energy())))

    @cached_property
    def noise(self) -> float:
        """How far rounding can move a sum over the whole matrix."""
        size = np.abs(self.matrix).sum() + abs(self.constant)
        return float(_ROUNDING_ERROR * len(self.matrix) * size)


@dataclass(frozen=True)
class WarmStart:
    partial: Bits
    iterate: Floats
    step: float
    cuts: Indices
    multipliers: Floats


class Relaxation:
    """The relaxation of the subproblem in which `partial` has fixed some variables."""

    def __init__(
        self,
        form: SpinForm,
        partial: Bits,
        warm: WarmStart | None,
        random: np.random.Generator,
        spins_in_cut: int = hypermetric.WIDTH,
        rows: Rows | None = None,
    ) -> None:
        """Any `rows` are over the flattened X, and use only the entries above its diagonal."""
        self._partial, self._random, self._spins_in_cut = partial, random, spins_in_cut
        self._rows, self._prices = rows, np.zeros(len(rows or ()))
        self.free = np.flatnonzero(partial == FREE)
        size = self._size = len(self.free) + 1
        # A fixed spin is s_0 or -s_0, so its row and column merge into those of s_0.
        merge = np.zeros((len(partial) + 1, size))
        merge[:, 0] = np.concatenate([[1], np.where(partial == FREE, 0, 2 * partial - 1)])
        merge[self.free + 1, np.arange(1, size)] = 1
        self._cost = merge.T @ form.matrix @ merge
        self._constant = form.constant + self._cost[0, 0]
        self._cost[0, 0] = 0
        self._noise = form.noise * size / len(form.matrix)

        self.bound = self._constant - np.abs(self._cost).sum() - self._noise
        self.factor = np.eye(size)
        """The relaxed solution is X = factor @ factor.T."""
        self.slack = np.zeros((size, size))
        """The upper triangle of a semidefinite S: each point lies s'Ss above the best bound."""
        self._slack_bound = -np.inf
        if warm is None:
            self._iterate = np.eye(size)
            self._step = _DUAL_TO_PRIMAL * size / (float(np.linalg.norm(self._cost)) or 1.0)
            self._cuts, self._multipliers = hypermetric.no_cuts(), np.empty(0)
        else:
            self._inherit(warm)

    def _inherit(self, warm: WarmStart) -> None:
        now = np.concatenate([[FREE], self._partial[warm.partial == FREE]])
        kept = np.flatnonzero(now == FREE)
        self._iterate = warm.iterate[np.ix_(kept, kept)].astype(np.float64)
        self._step = warm.step
        entry_of_spin = np.concatenate(
            [[0], np.where(now == FREE, np.cumsum(now == FREE), 2 * now - 1)]
        )
        cuts = np.sign(warm.cuts) * entry_of_spin[np.abs(warm.cuts)]
        distinct = (np.abs(cuts) == 1).sum(axis=1) <= 1
        self._cuts = hypermetric.canonical(cuts[distinct])
        self._multipliers = warm.multipliers[distinct].astype(np.float64)

    def warm_start(self) -> WarmStart:
        active = self._multipliers > 0
        return WarmStart(
            self._partial,
            self._iterate.astype(np.float32),
            self._step,
            self._cuts[active].astype(np.int16),
            self._multipliers[active].astype(np.float32),
        )

    def rounds(self, run: Run) -> Iterator[float]:
        """Improve `bound` round by round, yielding the relaxed objective, until the run stops."""
        while not run.stop:
            rows = hypermetric.as_rows(self._cuts, self._size)
            rows = Rows.stack([rows, self._rows], self._size**2) if self._rows else rows
            arrays = rows.arrays()
            prices = np.append(self._multipliers, self._prices)
            for steps in _STEPS_OF_A_ROUND:
                work = self._size * self.factor.size + 1
                times = min(steps, 1 + _WORK_BETWEEN_CLOCK_READINGS // work)
                factor, diagonal = split(
                    self._iterate, self._cost, self._step, arrays, prices, times
                )
                self.factor = factor.T
                if run.stop:
                    break
            self._multipliers, self._prices = np.split(prices, [len(self._cuts)])
            self._certify(diagonal, rows, prices / self._step)
            X = factor.T @ factor
            yield self._constant + float(np.vdot(self._cost, X))
            if self._spins_in_cut:
                self._renew_cuts(X)
            self._rebalance(X)

    def _certify(self, diagonal: Floats, rows: Rows, prices: Floats) -> None:
        slack = np.triu(self._cost) - np.diag(diagonal)
        slack += (prices @ rows.matrix).reshape(slack.shape)
        paid = 2 * float(prices @ rows.upper)
        by_entry = np.repeat(prices, np.diff(rows.matrix.indptr))
        charged = 2 * float(prices @ np.abs(rows.upper) + by_entry @ np.abs(rows.matrix.data))
        smallest = eigh(slack, lower=False, eigvals_only=True, subset_by_index=(0, 0))[0]
        noise = self._noise + _ROUNDING_ERROR * self._size * (np.abs(slack).sum() + charged)
        bound = self._constant + diagonal.sum() - paid + self._size * smallest - noise
        if bound > self._slack_bound:
            self.slack = slack - smallest * np.eye(self._size)
            self._slack_bound = bound
        self.bound = max(self.bound, float(bound))

    def _renew_cuts(self, X: Floats) -> None:
        active = self._multipliers > 0
        cuts = self._cuts[active]
        length = np.sqrt(np.maximum(X.diagonal(), 1e-9))
        new = hypermetric.violated_cuts(
            X / np.outer(length, length),
            cuts,
            _CUTS_PER_SPIN * self._size,
            self._random,
            larger=self._spins_in_cut > 3,
        )
        self._cuts = np.concatenate([cuts, new])
        self._multipliers = np.concatenate([self._multipliers[active], np.zeros(len(new))])

    def _rebalance(self, X: Floats) -> None:
        """Choose the step that keeps the dual and the primal part of the iterate in proportion."""
        dual = np.triu(X) - self._iterate
        ratio = (
            _DUAL_TO_PRIMAL * np.linalg.norm(np.triu(X)) / max(float(np.linalg.norm(dual)), 1e-9)
        )
        ratio = float(np.clip(ratio, 0.5, 2.0))
        self._iterate = np.triu(X) - ratio * dual
        self._step *= ratio
        self._multipliers *= ratio
        self._prices *= ratio

    def bounds_if_fixed(self, cutoff: float) -> Floats:
        """Bounds under x_i = 0 (row 0) and x_i = 1 (row 1), for the free variables.

        Each point lies s'Ss above the certified bound, and s'Ss >= (a's)^2 / a'S^-1 a for any a.
        We take a = e_0 -+ e_i, and shift S to be definite at half the price of the gap.
        """
        shift = (cutoff - self._slack_bound) / (2 * self._size)
        if not self._noise < shift < np.inf:
            return np.full((2, len(self.free)), self.bound)
        values, vectors = np.linalg.eigh(self.slack, UPLO="U")
        root = vectors / np.sqrt(np.maximum(values, 0) + shift)
        spread = np.array([((root[0] + sign * root[1:]) ** 2).sum(axis=1) for sign in (-1, 1)])
        return np.asarray(self._slack_bound - self._size * shift + 0.999 * 4 / spread)

    def random_roundings(self, count: int) -> Bits:
        """Complete assignments, one a row, by random hyperplanes (Goemans and Williamson)."""
        side = self._random.standard_normal((count, self.factor.shape[1])) @ self.factor.T > 0
        points = np.tile(self._partial, (count, 1))
        points[:, self.free] = side[:, 1:] == side[:, :1]
        return points


def check_spins(size: int) -> None:
    if size > LARGEST_SIZE:
        raise InputError(
            f"the semidefinite bound takes up to {LARGEST_SIZE} connected variables, not {size}; "
            "leave the bound or the method to be chosen"
        )
