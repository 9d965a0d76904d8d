"""The multipliers of a semidefinite relaxation as a reason in whole numbers."""

import math

import numpy as np

from qubo_mip.certificates.program import WholeProgram
from qubo_mip.certificates.reasons import Reason, least_exponent, whole_multiples
from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.semidefinite.hypermetric import WIDTH
from qubo_mip.semidefinite.products import Products
from qubo_mip.semidefinite.relaxation import Relaxation

_BITS_OF_A_FACTOR, _SPARE_BITS = 46, 10
_ROUNDING = 1e-15
_SHARE_FOR_MULTIPLIERS = 1 / 16


class SemidefiniteReasons:
    def __init__(self, program: WholeProgram) -> None:
        self._size, self._least = program.size, least_exponent(program.objective.normalised.unit)
        literals = np.arange(1, 1 + program.size + len(program.rows))
        self._side_of = np.append(0, np.column_stack([literals, -literals]))
        """A certificate's number for each factor of `Products`."""
        excess = [0] * program.size + [row.excess_bits for row in program.rows]
        self._excess = np.append(1, np.repeat(np.array(excess, np.int64), 2))
        """A certificate's form is 2^excess times that of `Products`."""

    def contradiction(self, relaxation: Relaxation) -> Reason:
        """For equations that add up to 1 = 0."""
        side = relaxation.side
        assert side is not None and side.products is not None
        factors = side.products.equation_factors
        exponent = _SPARE_BITS + self._bits(side.products) + len(factors).bit_length()
        weights = -side.face.combination[0]
        return Reason(math.inf, exponent, products=self._products(weights, factors, 0, exponent))

    def reason(
        self, relaxation: Relaxation, exclusions: tuple[Indices, Indices], loss: float
    ) -> Reason | None:
        """It gives up about `loss` of the bound, for shorter numbers."""
        dual, side = relaxation.dual, relaxation.side
        if dual is None:
            return None
        slack, size = dual.matrix, len(dual.matrix)
        slack = np.triu(slack) + np.triu(slack, 1).T
        noise, bits, count = 0.0, 0, WIDTH**2 * len(dual.cuts) + 1
        if side is not None and side.products is not None:
            W, G = side.face.multipliers(slack), side.products.equations
            slack = slack - (W @ G + G.T @ W.T) / 2
            noise = _ROUNDING * (2 + len(G)) * float(np.abs(W).sum(axis=0) @ np.abs(G).sum(axis=1))
            bits = 2 * self._bits(side.products)
            count += len(dual.keys) + W.size
        loss = max(loss, _ROUNDING * float(np.abs(slack).sum()), 1e-100)
        whole, step, rest = _rounded_factor(slack, dual.smallest, loss)

        exponent = bits + math.ceil(math.log2(count / (loss * _SHARE_FOR_MULTIPLIERS)))
        exponent = max(exponent, self._least, -2 * step)
        products = []
        if side is not None and side.products is not None:
            one, other, weights = side.products.of_keys(dual.keys, 2 * dual.product_prices)
            products = self._products(weights, one, other, exponent, exclusions)
            # A spin is 2 x - 1.
            spins = np.append(0, 1 + 2 * relaxation.free)
            W[0] -= W[1:].sum(axis=0)
            equations = side.products.equation_factors
            products += self._products(W, equations, spins[:, None], exponent)
        return Reason(
            dual.constant + rest - noise - loss * _SHARE_FOR_MULTIPLIERS,
            exponent,
            cuts=_cuts(dual.cuts, dual.cut_prices, relaxation.free, exponent),
            products=products,
            factor=[whole[k, k:].tolist() for k in range(size)],
            factor_weight=1 << (exponent + 2 * step),
        )

    def _bits(self, products: Products) -> int:
        """No side in the certificate has a greater absolute sum than 2^bits."""
        of_equations = math.frexp(np.abs(products.equations).sum(axis=1).max(initial=0))[1]
        return max(int(products.exponents.max()), of_equations) + int(self._excess.max())

    def _products(
        self,
        weights: Floats,
        one: Indices,
        other: Indices | int,
        exponent: int,
        exclusions: tuple[Indices, Indices] | None = None,
    ) -> list[list[int]]:
        weights, one, other = (own.ravel() for own in np.broadcast_arrays(weights, one, other))
        kept = weights != 0
        weights, one, other = weights[kept], one[kept], other[kept]
        multipliers = whole_multiples(weights, exponent - self._excess[one] - self._excess[other])
        sides = self._side_of[one].tolist(), self._side_of[other].tolist()
        products = list(map(list, zip(multipliers, *sides, strict=True)))
        if exclusions is not None:
            pairs, witnesses = exclusions
            code = [2 * self._size, 1]
            needs = np.flatnonzero((weights < 0) & (other <= 2 * self._size))
            found = np.searchsorted(
                pairs @ code, np.column_stack([one - 1, other - 1])[needs] @ code
            )
            for k, witness in zip(needs.tolist(), witnesses[found].tolist(), strict=True):
                products[k].append(witness)
        return [product for product in products if product[0]]


def _rounded_factor(slack: Floats, smallest: float, loss: float) -> tuple[Indices, int, float]:
    """(F, step, rest): s' slack s is at least rest + |2^step F s|^2, and F is whole."""
    size, identity = len(slack), np.eye(len(slack))
    lift = max(loss / (4 * size), _ROUNDING * float(np.abs(slack).sum(axis=1).max()))
    while True:
        try:
            factor = np.linalg.cholesky(slack + (lift - smallest) * identity).T
            break
        except np.linalg.LinAlgError:
            lift *= 4
    typical = float(np.linalg.norm(factor)) / math.sqrt(size)
    finest = math.frexp(float(np.abs(factor).max()))[1] - _BITS_OF_A_FACTOR
    step = max(math.floor(math.log2(loss / (size**2 * typical))), finest)
    whole = np.rint(np.ldexp(factor, -step))
    factor = np.ldexp(whole, step)
    left = slack - factor.T @ factor
    rest = np.trace(left) - (np.abs(left).sum() - np.abs(left.diagonal()).sum())
    noise = _ROUNDING * size * (np.abs(slack).sum() + (np.abs(factor).sum(axis=1) ** 2).sum())
    return whole.astype(np.int64), step, float(rest - noise)


def _cuts(cuts: Indices, prices: Floats, free: Indices, exponent: int) -> list[list[int]]:
    """A cut's first sign is positive, so the spin 0 needs none."""
    literals = np.sign(cuts) * np.concatenate([[0, 0], 1 + free])[np.abs(cuts)]
    lengths, multipliers = (
        np.count_nonzero(cuts, axis=1).tolist(),
        whole_multiples(prices, exponent),
    )
    return [
        [multiplier, *own[:length]]
        for multiplier, own, length in zip(multipliers, literals.tolist(), lengths, strict=True)
        if multiplier > 0
    ]
