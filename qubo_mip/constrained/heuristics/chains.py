"""Moves as chains of flips, in which each flip mends a row that an earlier one broke.

A chain is tried flip by flip, and then kept or undone. Swaps, moves within a one-hot row, exchanges
in an assignment, insertions in an order and detours of a path all arise in this way.
"""

from typing import NamedTuple, cast

import numpy as np
from numba.extending import register_jitable

from qubo_mip.constrained.heuristics.terrain import Record, Records, Terrain
from qubo_mip.core.arrays import Bits, Floats, Mask, Unsigned
from qubo_mip.core.kernels import Function

LONGEST_CHAIN = 32
QUEUE_MIDDLE = 128
_MOST_CANDIDATES = 32
_BLIND_EVERY = 20

GAUGES = np.dtype(
    [
        ("cost", np.float64),  # the objective and the price of the soft rows
        ("best_cost", np.float64),
        ("temperature", np.float64),
        ("hottest", np.float64),  # well above what a flip does to the cost
        ("negligible", np.float64),  # a change in the cost that may be only rounding
        ("allowance", np.float64),  # how far a chain may climb on its way
        ("work", np.int64),  # in steps of about a nanosecond
        ("random", np.int64),
        ("sweep", np.int64),  # the last variable that began a chain
        ("ones", np.int64),
        ("violated", np.int64),  # the lengths of the walker's lists
        ("unsaved", np.int64),
        ("chains", np.int64),  # the number of the present chain, which the rest describes
        ("length", np.int64),
        ("cost_change", np.float64),
        ("change", np.float64),  # with the weights of the hard rows
        ("head", np.int64),  # of the queue
        ("tail", np.int64),
        ("is_close", np.bool_),  # whether it keeps to the rows that it has touched
    ],
    align=True,
)


class Walker(NamedTuple):
    """A point, the chain that is being tried from it, and the best point so far."""

    gauges: Record
    x: Bits
    chain: Unsigned
    in_chain: Mask
    queue: Unsigned
    """The rows that the chain has broken."""
    violated: Unsigned
    """The hard rows that were violated before the chain."""
    best: Bits
    unsaved: Unsigned
    """The flips that lead from the best point to x, as long as they fit."""
    noise: Floats
    """Numbers from the exponential distribution."""


def lean(function: Function) -> Function:
    """Like `inlined`, for a helper that makes no arrays, and so need not count references.

    Counting those to all arrays of a walk would take four fifths of the time.
    """
    options = {"_nrt": False, "forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, register_jitable(**options)(function))


@lean
def draw(gauges: Record, count: int) -> int:
    """A random number below count, from Knuth's linear congruential generator."""
    gauges.random = gauges.random * 6364136223846793005 + 1442695040888963407
    return (((gauges.random >> 33) & 0x7FFFFFFF) * count) >> 31


@lean
def begin(gauges: Record) -> None:
    gauges.chains += 1
    gauges.length, gauges.cost_change, gauges.change = 0, 0.0, 0.0
    gauges.head = gauges.tail = QUEUE_MIDDLE


@lean
def _penalty_change(row: Record, shift: float) -> float:
    below, above = row.lower - row.activity, row.activity - row.upper
    more_below = max(below - shift, 0.0) - max(below, 0.0)
    more_above = max(above + shift, 0.0) - max(above, 0.0)
    return row.weight_below * more_below + row.weight_above * more_above


@lean
def _gain(terrain: Terrain, walker: Walker, i: int) -> float:
    """What a flip adds to the objective. A table reaches the fields only when a chain is kept."""
    field = terrain.field[i]
    for link in range(walker.gauges.length if len(terrain.table) else 0):
        j = walker.chain[link]
        field += (2 * walker.x[j] - 1) * terrain.table[j, i]
    return (1 - 2 * walker.x[i]) * field


@lean
def price(terrain: Terrain, walker: Walker, i: int) -> None:
    """Add the change by a flip to that of the chain, and queue the rows that it breaks."""
    gauges, step = walker.gauges, 1 - 2 * walker.x[i]
    cost = change = _gain(terrain, walker, i)
    for k in range(terrain.start[i], terrain.start[i + 1]):
        entry = terrain.entries[k]
        row, shift = terrain.rows[entry.row], step * entry.slope
        paid = _penalty_change(row, shift)
        change += paid
        cost += 0.0 if row.is_hard else paid
        row.touched_by = gauges.chains
        is_above = shift > 0 and row.activity + shift > row.upper
        is_below = shift < 0 and row.activity + shift < row.lower
        # An overfull row leaves little choice, and its mending shows where the chain can close.
        if is_above and gauges.head > 0 and not gauges.is_close:
            gauges.head -= 1
            walker.queue[gauges.head] = entry.row
        elif (is_above or is_below) and gauges.tail < len(walker.queue):
            walker.queue[gauges.tail] = entry.row
            gauges.tail += 1
    gauges.cost_change += cost
    gauges.change += change
    gauges.work += 10 + 5 * (terrain.start[i + 1] - terrain.start[i])


@lean
def _flip(terrain: Terrain, walker: Walker, i: int) -> None:
    step, products, neighbours = 1 - 2 * walker.x[i], terrain.products, terrain.neighbours
    walker.x[i] += step
    walker.in_chain[i] = not walker.in_chain[i]
    work = 10
    for k in range(terrain.start[i], terrain.start[i + 1]):
        entry = terrain.entries[k]
        terrain.rows[entry.row].activity += step * entry.slope
        work += 2
    for k in range(products.start[i], products.start[i + 1]):
        terrain.entries[products.item[k]].slope += step * products.value[k]
        work += 2
    for k in range(neighbours.start[i], neighbours.start[i + 1]):
        terrain.field[neighbours.item[k]] += step * neighbours.value[k]
        work += 2
    walker.gauges.work += work


@lean
def extend(terrain: Terrain, walker: Walker, i: int) -> None:
    """Make the flip that has been priced."""
    _flip(terrain, walker, i)
    walker.chain[walker.gauges.length] = i
    walker.gauges.length += 1


@lean
def undo(terrain: Terrain, walker: Walker) -> None:
    for link in range(walker.gauges.length - 1, -1, -1):
        _flip(terrain, walker, int(walker.chain[link]))


@lean
def next_flip(terrain: Terrain, walker: Walker, temperature: float) -> int:
    """One that mends the first broken row of the queue that has any; or -1."""
    gauges = walker.gauges
    while gauges.head < gauges.tail:
        row = terrain.rows[walker.queue[gauges.head]]
        if not row.lower <= row.activity <= row.upper:
            chosen = _best_mending(terrain, walker, row, temperature)
            if chosen >= 0:
                return chosen
        gauges.head += 1
    return -1


@lean
def _best_mending(terrain: Terrain, walker: Walker, row: Record, temperature: float) -> int:
    """The best of a sample, with noise; now and then the sample is a single flip."""
    gauges, direction = walker.gauges, 1 if row.activity < row.lower else -1
    first = row.split if row.is_linear and direction < 0 else row.start
    end = row.split if row.is_linear and direction > 0 else row.end
    place, noise = first + draw(gauges, end - first), draw(gauges, len(walker.noise) // 2)
    left = 1 if draw(gauges, _BLIND_EVERY) == 0 else _MOST_CANDIDATES
    # A close chain turns to the rows that it has touched. That makes exchanges and insertions.
    bonus = 100 * gauges.hottest * gauges.is_close
    chosen, lowest, work = -1, np.inf, 20
    for _ in range(end - first):
        place = place + 1 if place + 1 < end else first
        member = terrain.entries[terrain.members[place]]
        i = member.variable
        step = 1 - 2 * walker.x[i]
        work += 3
        if walker.in_chain[i] or direction * step * member.slope <= 0:
            continue
        score = _gain(terrain, walker, i) - temperature * walker.noise[noise + left]
        for k in range(terrain.start[i], terrain.start[i + 1]):
            entry = terrain.entries[k]
            other = terrain.rows[entry.row]
            score += _penalty_change(other, step * entry.slope)
            score -= bonus * (other.touched_by == gauges.chains)
            work += 4
        if score < lowest:
            chosen, lowest = i, score
        left, work = left - 1, work + 4 + gauges.length
        if left == 0:
            break
    gauges.work += work
    return chosen


@lean
def keep(terrain: Terrain, walker: Walker) -> None:
    """Bring up to date all that a trial leaves alone."""
    gauges, size = walker.gauges, len(walker.x)
    gauges.cost += gauges.cost_change
    for link in range(gauges.length):
        i = walker.chain[link]
        step, walker.in_chain[i] = 2 * walker.x[i] - 1, False
        gauges.ones += step
        for j in range(len(terrain.table)):
            terrain.field[j] += step * terrain.table[i, j]
        for k in range(terrain.start[i], terrain.start[i + 1]):
            _change_sides(terrain.rows, terrain.entries, terrain.members, k)
            list_if_violated(terrain.rows, walker.violated, gauges, terrain.entries[k].row)
            gauges.work += 10
        walker.unsaved[min(gauges.unsaved, size - 1)] = i
        gauges.unsaved += 1
        gauges.work += 10 + len(terrain.table) // 2


@lean
def _change_sides(rows: Records, entries: Records, members: Unsigned, k: int) -> None:
    """Move an entry across the split of its row."""
    entry = entries[k]
    row = rows[entry.row]
    was_raising = entry.place < row.split
    border = row.split - was_raising
    row.split += 1 - 2 * was_raising
    members[entry.place], entries[members[border]].place = members[border], entry.place
    members[border], entry.place = k, border


@lean
def list_if_violated(rows: Records, violated: Unsigned, gauges: Record, number: int) -> None:
    row = rows[number]
    is_violated = row.is_hard and not row.lower <= row.activity <= row.upper
    if is_violated and row.place < 0:
        row.place, violated[gauges.violated] = gauges.violated, number
        gauges.violated += 1
    elif not is_violated and row.place >= 0:
        gauges.violated -= 1
        last = violated[row.place] = violated[gauges.violated]
        rows[last].place = row.place
        row.place = -1


@lean
def save_if_best(walker: Walker) -> None:
    gauges, size = walker.gauges, len(walker.x)
    if gauges.violated or gauges.cost >= gauges.best_cost:
        return
    if gauges.unsaved < size:
        for k in range(gauges.unsaved):
            walker.best[walker.unsaved[k]] ^= 1
    else:
        for i in range(size):
            walker.best[i] = walker.x[i]
    gauges.best_cost, gauges.unsaved = gauges.cost, 0
