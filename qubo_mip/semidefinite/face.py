"""Equations G s = 0 confine X to a face of the semidefinite cone (facial reduction)."""

import numpy as np
from scipy.linalg import qr

from qubo_mip.core.arrays import Floats

_DEPENDENT = 1e-9
_ROUNDING = 1e-15
_SHIFTS = np.logspace(-13, 1, 300)


class Face:
    """For any T, the matrix N = T G sends each solution to 0. So a poor T only weakens a bound."""

    def __init__(self, equations: Floats) -> None:
        size = equations.shape[1]
        self.is_whole_cone = not equations.any()
        exponents = np.frexp(np.abs(equations).max(axis=1))[1]
        G = np.ldexp(equations, -exponents[:, None])
        left, singular, right = np.linalg.svd(G, full_matrices=len(G) < size)
        rank = int((singular > _DEPENDENT * singular.max(initial=0)).sum())
        T = (right[:rank].T / singular[:rank]) @ left[:, :rank].T
        self._normal = T @ G
        self.combination: Floats = np.ldexp(T, -exponents)
        """T, for the equations as they were given."""
        self._leak = _ROUNDING * (len(G) * float((np.abs(T) @ np.abs(G)).sum()) + size)
        """How far from 0 rounding can leave the entries of N s, in sum."""
        self.basis: Floats = right[rank:].T
        self.is_empty = np.abs(self._normal[0] - np.eye(size)[0]).sum() + self._leak < 0.5
        """Whether the equations add up to s_0 = 0."""
        # The first column is then the only one with a part in s_0.
        self.basis = self.basis @ qr(self.basis[:1].T)[0] if rank < size else self.basis

    def best_corner(self, M: Floats) -> float:
        """The y for which M - y e_0 e_0' gives the best bound, y + n * (smallest eigenvalue).

        That is a trust-region problem: the least s'Ms on the face, with s_0 = 1 and |s|^2 = n.
        """
        if not self.basis.size or abs(self.basis[0, 0]) < _DEPENDENT:
            return 0.0
        nearest, across = self.basis[:, 0] / self.basis[0, 0], self.basis[:, 1:]
        values, vectors = np.linalg.eigh(across.T @ M @ across)
        slopes = nearest @ M @ across @ vectors
        scale = max(np.abs(values).max(initial=0), np.abs(slopes).max(initial=0)) or 1.0
        shifts = scale * _SHIFTS - (values[0] if len(values) else 0)
        corners = nearest @ M @ nearest + shifts * (nearest @ nearest)
        corners -= slopes**2 @ (1 / (values[:, None] + shifts))
        return float(corners[np.argmax(corners - shifts * len(M))])

    def restrict(self, M: Floats) -> tuple[Floats, float]:
        """A matrix that is large off the face, and how far its value at a solution is from M's."""
        if self.is_whole_cone:
            return M, 0.0
        N, sizes = self._normal, np.abs(M)
        P, height = np.eye(len(M)) - N, float(np.linalg.norm(M))
        kept, lost = np.abs(P).sum(axis=1), np.abs(N).sum(axis=1)
        error = _ROUNDING * len(M) * (kept @ sizes @ kept + height * lost @ lost)
        error += self._leak * (2 + self._leak) * (sizes.sum(axis=1).max() + height * self._leak)
        return P.T @ M @ P + height * (N.T @ N), float(error)

    def multipliers(self, M: Floats) -> Floats:
        """W, such that `restrict` takes the symmetric part of W G from M."""
        N, height = self._normal, float(np.linalg.norm(M))
        return (2 * M - N.T @ M - height * N.T) @ self.combination
