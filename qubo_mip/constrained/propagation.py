"""What the rows force once some variables are fixed, and probing."""

from typing import NamedTuple

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import kernel

_PROBING_WORK = 30_000_000


class _System(NamedTuple):
    """The rows by row, and for each column the rows that hold it."""

    start: Indices
    column: Indices
    value: Floats
    lower: Floats
    upper: Floats
    holder_start: Indices
    holder: Indices


class Propagator:
    def __init__(self, program: BinaryProgram) -> None:
        self._size, self._products = program.size, len(program.pairs)
        rows = program.linked_rows
        by_row, by_column = rows.matrix, rows.matrix.tocsc()
        self._system = _System(
            by_row.indptr.astype(np.int64), by_row.indices.astype(np.int64), by_row.data,
            rows.lower, rows.upper,
            by_column.indptr.astype(np.int64), by_column.indices.astype(np.int64),
        )  # fmt: skip

    def propagate(self, partial: Bits) -> Bits | None:
        """With all that the rows force, one at a time; None if one of them cannot be met."""
        state = self._settled(partial)
        return None if state is None else state[: self._size]

    def probe(self, partial: Bits) -> tuple[Bits, Indices] | None:
        """Also fix each variable of which one value fails, and list the pairs of literals that
        exclude each other. Literal 2i is x_i, and 2i + 1 is 1 - x_i.
        """
        state = self._settled(partial)
        if state is None:
            return None
        is_possible, found = _probe(self._system, state, self._size, _PROBING_WORK)
        if not is_possible:
            return None
        pairs = np.sort(found.reshape(-1, 2), axis=1)
        pairs = pairs[(state[pairs // 2] == FREE).all(axis=1)]
        keys = np.unique(pairs @ [2 * self._size, 1])
        return state[: self._size], np.column_stack(np.divmod(keys, 2 * self._size))

    def _settled(self, partial: Bits) -> Bits | None:
        state = np.append(partial, np.full(self._products, FREE)).astype(np.int8)
        count = len(self._system.lower)
        waiting, trail = np.arange(count), np.empty(len(state), np.int64)
        fixed, _ = _settle(self._system, state, waiting, count, np.ones(count, np.int8), trail)
        return None if fixed < 0 else state


@kernel
def _settle(
    system: _System, state: Bits, waiting: Indices, count: int, is_waiting: Bits, trail: Indices
) -> tuple[int, int]:
    """Work off a stack of rows. Returns the number of columns fixed, which `trail` lists, and the
    work done. After a contradiction, the number is -1 and `state` is as it was.
    """
    start, column, value, lower, upper, holder_start, holder = system
    fixed, work, is_possible = 0, 0, True
    while count:
        count -= 1
        row = waiting[count]
        is_waiting[row] = 0
        if not is_possible:
            continue
        least = most = 0.0
        for entry in range(start[row], start[row + 1]):
            if state[column[entry]] == FREE:
                least += min(value[entry], 0.0)
                most += max(value[entry], 0.0)
            elif state[column[entry]]:
                least += value[entry]
                most += value[entry]
        work += 4 + start[row + 1] - start[row]
        is_possible = least <= upper[row] and most >= lower[row]
        for entry in range(start[row], start[row + 1] if is_possible else 0):
            k, size = column[entry], abs(value[entry])
            stays_low = least + size > upper[row]
            if state[k] == FREE and (stays_low or most - size < lower[row]):
                state[k], trail[fixed] = stays_low == (value[entry] < 0), k
                fixed += 1
                for other in holder[holder_start[k] : holder_start[k + 1]]:
                    if not is_waiting[other]:
                        waiting[count], is_waiting[other] = other, 1
                        count += 1
    if not is_possible:
        for k in trail[:fixed]:
            state[k] = FREE
    return fixed if is_possible else -1, work


@kernel
def _probe(system: _System, state: Bits, size: int, budget: int) -> tuple[bool, Indices]:
    rows = len(system.lower)
    waiting, is_waiting = np.empty(rows, np.int64), np.zeros(rows, np.int8)
    trail = np.empty(len(state), np.int64)
    found = [0][:0]
    for literal in range(2 * size):
        i = literal // 2
        if state[i] != FREE or budget < 0:
            continue
        for is_trial in (True, False):
            state[i], count = (literal % 2 == 0) == is_trial, 0
            for row in system.holder[system.holder_start[i] : system.holder_start[i + 1]]:
                waiting[count], is_waiting[row] = row, 1
                count += 1
            fixed, work = _settle(system, state, waiting, count, is_waiting, trail)
            budget -= work
            if fixed < 0 and not is_trial:
                return False, np.array(found)
            if fixed >= 0 and is_trial:
                for k in trail[:fixed]:
                    if k < size:
                        found.append(literal)
                        found.append(2 * k + state[k])
                    state[k] = FREE
                state[i] = FREE
                break
    return True, np.array(found)
