"""Exact enumeration of small components, all in one pass."""

from dataclasses import replace

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, Integers, group_by
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Ceiling, Collector

LARGEST_COMPONENT = 26
"""Beyond this, one component would keep the run from stopping promptly."""

LARGEST_WITHOUT_KERNEL = 20
"""numpy takes a few milliseconds for these, and compiling a second."""

_LIMB_BITS = 48
_INNER_VARIABLES, _SCREENED_BITS = 14, 62
_POINTS_BETWEEN_CLOCK_READINGS = 2**24


def minimise_by_enumeration(polynomial: Polynomial, run: Run) -> Bits | None:
    """A minimiser, or None if the run stopped first. No component may exceed LARGEST_COMPONENT."""
    if polynomial.size <= LARGEST_WITHOUT_KERNEL:
        return _minimise_in_blocks(polynomial, run)
    component = polynomial.component_of
    count = int(component.max(initial=-1)) + 1
    variable_start, variables = group_by(component, count)
    term_start, terms = group_by(component[polynomial.first], count)
    position = np.argsort(variables)
    first, second = position[polynomial.first[terms]], position[polynomial.second[terms]]
    limbs = _limbs(np.concatenate([polynomial.linear[variables], polynomial.quadratic[terms]]))
    linear, quadratic = limbs[: polynomial.size], limbs[polynomial.size :]

    x = np.zeros(polynomial.size, np.int8)
    done = 0
    while done < count:
        if run.stop:
            return None
        done = _enumerate(variable_start, term_start, first, second, linear, quadratic, done, x)
    return x[position]


def _minimise_in_blocks(f: Polynomial, run: Run) -> Bits | None:
    best = [np.zeros(f.size, np.int8)]
    collector = Collector(best.append, lambda: Ceiling(f.value_at(f.energy(best[-1]))))
    return best[-1] if list_points(f, collector, run) else None


def list_points(f: Polynomial, collector: Collector, run: Run) -> bool:
    """Offer every point below the ceiling. False if the run stops first."""
    # Long numbers are slow, so their leading bits first rule out most blocks.
    shift = max(0, int(f.magnitudes.sum()).bit_length() - _SCREENED_BITS)
    linear, quadratic = ((own >> shift).astype(np.int64) for own in (f.linear, f.quadratic))
    rounded_down, exact = _Blocks(replace(f, linear=linear, quadratic=quadratic)), _Blocks(f)
    for start in range(0, 1 << f.size, 1 << exact.inner):
        limit = collector.ceiling().least_refused(f.unit, f.constant)
        if int(rounded_down.energies(start).min()) << shift < limit:
            energies = exact.energies(start)
            wanted = np.flatnonzero(energies < limit)
            for k in wanted[np.argsort(energies[wanted], kind="stable")].tolist():
                if run.stop or not collector.ceiling().admits(f.value_at(int(energies[k]))):
                    break
                collector.offer(exact.point(start + k))
        if run.stop:
            return False
    return True


class _Blocks:
    """Points are numbered by their bits. Those of a block differ only in the inner variables."""

    def __init__(self, f: Polynomial) -> None:
        self._f, self.inner = f, min(f.size, _INNER_VARIABLES)
        self._pairs = np.zeros((f.size, f.size), f.quadratic.dtype)
        self._pairs[f.first, f.second] = f.quadratic
        among = np.zeros(1, f.linear.dtype)
        for k in range(self.inner):
            among = np.append(among, among + _subset_sums(self._pairs[:k, k]))
        self._among_inner = among

    def point(self, number: int) -> Bits:
        return (number >> np.arange(self._f.size) & 1).astype(np.int8)

    def energies(self, start: int) -> Integers:
        outer = self.point(start)
        slopes = (self._f.linear + self._pairs @ outer)[: self.inner]
        return self._f.energy(outer) + self._among_inner + _subset_sums(slopes)


def _subset_sums(values: Integers) -> Integers:
    """Entry k is the sum over the bits of k."""
    sums = np.zeros(1, values.dtype)
    for k in range(len(values)):
        sums = np.append(sums, sums + values[k : k + 1])
    return sums


def _limbs(whole: Integers) -> Indices:
    """Each number as a row of digits in base 2^_LIMB_BITS, the highest (and signed) one first."""
    highest = int(np.abs(whole).max(initial=0)).bit_length() // _LIMB_BITS
    digits = [whole >> (_LIMB_BITS * place) for place in range(highest, -1, -1)]
    digits[1:] = [digit & (2**_LIMB_BITS - 1) for digit in digits[1:]]
    return np.stack(digits, axis=1).astype(np.int64)


@kernel
def _enumerate(
    variable_start: Indices,
    term_start: Indices,
    first: Indices,
    second: Indices,
    linear: Indices,
    quadratic: Indices,
    component: int,
    x: Bits,
) -> int:
    """Write the minimisers of some components into x, and return the next component.

    In Gray-code order, bit k flips when the lower bits read 10...0. So its slope needs only the
    higher bits, which rarely change, and a point costs constant time on average.
    """
    limbs = linear.shape[1]
    points = 0
    while component < len(variable_start) - 1 and points < _POINTS_BETWEEN_CLOCK_READINGS:
        base = variable_start[component]
        size = variable_start[component + 1] - base
        slope = linear[base : base + size].copy()
        pair = np.zeros((size, size, limbs), np.int64)
        for term in range(term_start[component], term_start[component + 1]):
            low, high = first[term] - base, second[term] - base
            for limb in range(limbs):
                pair[high, low, limb] = quadratic[term, limb]
                if high == low + 1:
                    slope[high, limb] += quadratic[term, limb]

        excess = np.zeros(limbs, np.int64)  # the present energy minus the best one
        code = best_code = 0
        for step in range(1, 1 << size):
            bit = 0
            while not step >> bit & 1:
                bit += 1
            code ^= 1 << bit
            sign = 1 if code >> bit & 1 else -1
            leading = 0
            for limb in range(limbs):
                excess[limb] += sign * slope[bit, limb]
                for lower in range(bit):
                    slope[lower, limb] += sign * pair[bit, lower, limb]
                # Once this large, the lower limbs cannot change the sign.
                if abs(leading) < 1 << (62 - _LIMB_BITS):
                    leading = (leading << _LIMB_BITS) + excess[limb]
            if leading < 0:
                best_code = code
                for limb in range(limbs):
                    excess[limb] = 0
        for bit in range(size):
            x[base + bit] = best_code >> bit & 1
        component, points = component + 1, points + (1 << size)
    return component
