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
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite import hypermetric
from qubo_mip.semidefinite.frame import SPINS, Frame
from qubo_mip.semidefinite.low_rank import rough_solution
from qubo_mip.semidefinite.side_rows import SideRows
from qubo_mip.semidefinite.splitting import split
from qubo_mip.semidefinite.warm_start import RootProgress, WarmStart

LARGEST_SIZE = 2000
"""Beyond this, one eigendecomposition takes seconds."""

_STEPS_OF_A_ROUND = (6, 6, 6, 6, 1)
"""For each eigendecomposition. The last one gives the relaxed solution."""
_WORK_BETWEEN_CLOCK_READINGS = 10**9
_CUTS_PER_SPIN = 5
_DUAL_TO_PRIMAL = 8.0
_ROUNDING_ERROR = 1e-14

_SMALLEST_FOR_LONG_ROOT = 300
_STEPS_OF_A_LONG_ROOT, _CAUTIOUS_STEPS, _SETTLED_DIAGONAL = (12, 12, 1), (3, 3, 3, 3, 1), 0.1
"""Far from the solution, many steps on one eigendecomposition can diverge."""
_FIRST_BALANCE, _BALANCE_GROWTH, _LAST_BALANCE = 3.0, 1.06, 12.0
"""Early on, a light dual part finds the cuts sooner; later, a heavy one lets the bound catch up."""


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


class Dual(NamedTuple):
    """At a solution, the objective is at least constant + s' matrix s; the rest is the priced slack
    of the cuts and of the products with these keys.
    """

    constant: float
    matrix: Floats
    """Only its upper triangle counts."""
    smallest: float
    """Its smallest eigenvalue, on the face."""
    cuts: Indices
    cut_prices: Floats
    keys: Indices
    product_prices: Floats


class Relaxation:
    """The relaxation of the subproblem in which `partial` has fixed some variables."""

    def __init__(
        self,
        form: SpinForm,
        partial: Bits,
        warm: WarmStart | None,
        random: np.random.Generator,
        spins_in_cut: int = hypermetric.WIDTH,
        side: SideRows | None = None,
        frame: Frame = SPINS,
    ) -> None:
        """A warm start must come from the same frame."""
        self._partial, self._random, self._spins_in_cut = partial, random, spins_in_cut
        self.side, self._frame = side, frame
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

        self._framed_cost = frame.cost(self._cost)
        self._geometry = frame.geometry(side.face if side else None)

        self.bound = self._constant - np.abs(self._cost).sum() - self._noise
        if side is not None:
            self.bound += side.least_cost()
        self.factor = np.eye(size)
        """The relaxed solution is X = factor @ factor.T."""
        self.slack = np.zeros((size, size))
        """The upper triangle of a semidefinite S: each point lies s'Ss above the best bound."""
        self._slack_bound = -np.inf
        self.dual: Dual | None = None
        """The multipliers of that bound, for a certificate."""
        self._steps: tuple[int, ...] = _STEPS_OF_A_ROUND
        self._balance, self._is_long_root, self._is_resumed = _DUAL_TO_PRIMAL, False, False
        if warm is None:
            self._iterate = np.eye(size)
            self._step = _DUAL_TO_PRIMAL * size / (self._cost_norm() or 1.0)
            self._cuts, self._multipliers = hypermetric.no_cuts(), np.empty(0)
            if side is None and frame is SPINS and size >= _SMALLEST_FOR_LONG_ROOT:
                self._start_from_low_rank()
        else:
            self._inherit(warm)

    def _start_from_low_rank(self) -> None:
        """From the identity, a large relaxation wastes its first ten rounds."""
        self._is_long_root, self._steps, self._balance = True, _STEPS_OF_A_LONG_ROOT, _FIRST_BALANCE
        X, slack = rough_solution(self._cost, self._random)
        self._step = self._balance * np.linalg.norm(X) / (np.linalg.norm(slack) or 1.0)
        self._iterate = X - self._step * slack

    def _cost_norm(self) -> float:
        basis, cost = self._geometry.basis, self._framed_cost
        return float(np.linalg.norm(basis.T @ cost @ basis if len(basis) else cost))

    def _inherit(self, warm: WarmStart) -> None:
        if self.side is not None and warm.side is not None:
            self.side.inherit(warm.side)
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
            self.side.bequest() if self.side else None,
        )

    def progress(self, bounds: list[float]) -> RootProgress:
        balance = self._balance if self._is_long_root else None
        return RootProgress(self.warm_start(), tuple(bounds), balance)

    def go_on_from(self, progress: RootProgress) -> None:
        """For a root that was made from its warm start."""
        self.bound = max(self.bound, progress.bounds[-1])
        if progress.balance is not None:
            self._is_long_root, self._steps, self._balance = True, _CAUTIOUS_STEPS, progress.balance
        self._is_resumed = True

    def rounds(self, run: Run) -> Iterator[float]:
        """Improve `bound` round by round, yielding the relaxed objective, until the run stops."""
        side = self.side
        amounts, amount_cost = (side.amounts, side.columns.cost) if side else np.empty((2, 0))
        while not run.stop and self.bound < np.inf:
            rows, prices = hypermetric.as_rows(self._cuts, self._size), self._multipliers
            if side is not None:
                rows, prices = side.behind(rows), np.append(prices, side.prices)
            arrays = self._frame.rows(rows.arrays(), self._size)
            for steps in self._steps:
                work = self._size * self.factor.size + 1
                times = min(steps, 1 + _WORK_BETWEEN_CLOCK_READINGS // work)
                factor, diagonal = split(
                    self._iterate, self._framed_cost, amounts, amount_cost, self._step,
                    arrays, prices, self._geometry, times,
                )  # fmt: skip
                self.factor = self._frame.spins(factor.T)
                if run.stop:
                    break
            self._multipliers = prices[: len(self._cuts)]
            if side is not None:
                side.prices = prices[len(self._cuts) :]
            self._certify(diagonal, rows, prices / self._step)
            X = self.factor @ self.factor.T
            if not self._is_resumed:  # that round has no new cuts, and would pass for a stall
                yield self._constant + float(np.vdot(self._cost, X) + amounts @ amount_cost)
            self._is_resumed = False
            self._renew(X)
            self._rebalance(X if self._frame is SPINS else factor.T @ factor)

    def _certify(self, diagonal: Floats, rows: Rows, prices: Floats) -> None:
        size, side, gain = self._size, self.side, 0.0
        if side is not None:
            prices, gain = side.settle(rows, prices)
        slack = np.triu(self._cost) - np.diag(diagonal)
        slack += (prices @ rows.matrix)[: size * size].reshape(slack.shape)
        paid = 2 * float(prices @ rows.upper)
        by_entry = np.repeat(prices, np.diff(rows.matrix.indptr))
        charged = 2 * float(prices @ np.abs(rows.upper) + by_entry @ np.abs(rows.matrix.data))
        unrestricted = slack
        if side is not None:
            slack += np.triu(slack, 1).T
            corner = side.face.best_corner(slack)
            slack[0, 0] -= corner
            charged += abs(corner) + np.abs(diagonal).sum()
            slack, error = side.face.restrict(slack)
            slack, gain = np.triu(slack), gain + corner - error
        smallest = eigh(slack, lower=False, eigvals_only=True, subset_by_index=(0, 0))[0]
        noise = self._noise + _ROUNDING_ERROR * size * (np.abs(slack).sum() + charged)
        bound = self._constant + diagonal.sum() - paid + gain + size * smallest - noise
        if bound > self._slack_bound:
            self.slack = slack - smallest * np.eye(self._size)
            self._slack_bound = bound
            keys = side.products.keys if side and side.products else np.empty(0, np.int64)
            priced = self._cuts, prices[: len(self._cuts)], keys, prices[len(prices) - len(keys) :]
            self.dual = Dual(bound - size * smallest, unrestricted, smallest, *priced)
        self.bound = max(self.bound, float(bound))

    def _renew(self, X: Floats) -> None:
        length = np.sqrt(np.maximum(X.diagonal(), 1e-9))
        X = X / np.outer(length, length)
        if self.side is not None:
            self.side.renew(X)
        if not self._spins_in_cut:
            return
        active = self._multipliers > 0
        cuts = self._cuts[active]
        new = hypermetric.violated_cuts(
            X, cuts, _CUTS_PER_SPIN * self._size, self._random, larger=self._spins_in_cut > 3
        )
        self._cuts = np.concatenate([cuts, new])
        self._multipliers = np.concatenate([self._multipliers[active], np.zeros(len(new))])

    def _rebalance(self, X: Floats) -> None:
        """Choose the step that keeps the dual and the primal part of the iterate in proportion."""
        dual = np.triu(X) - self._iterate
        if self._is_long_root:
            is_settled = np.abs(X.diagonal() - 1).mean() <= _SETTLED_DIAGONAL
            self._steps = _STEPS_OF_A_LONG_ROOT if is_settled else _CAUTIOUS_STEPS
            self._balance = min(_BALANCE_GROWTH * self._balance, _LAST_BALANCE)
        ratio = self._balance * np.linalg.norm(np.triu(X)) / max(float(np.linalg.norm(dual)), 1e-9)
        ratio = float(np.clip(ratio, 0.5, 2.0))
        self._iterate = np.triu(X) - ratio * dual
        self._step *= ratio
        self._multipliers *= ratio
        if self.side is not None:
            self.side.prices *= ratio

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
