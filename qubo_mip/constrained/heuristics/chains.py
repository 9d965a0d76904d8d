"""Annealing by chains of flips, in which each flip mends a row that an earlier one broke."""

from typing import Any, NamedTuple

import numpy as np

from qubo_mip.constrained.heuristics.terrain import Incidence, Objective
from qubo_mip.core.arrays import Bits, Floats, Indices, Mask, Unsigned
from qubo_mip.core.kernels import kernel

LONGEST_CHAIN = 24
_MOST_CANDIDATES = 64
_QUEUE = 256

GAUGES = np.dtype(
    [
        (name, np.float64)
        for name in (
            "cost",
            "best_cost",
            "temperature",
            "hottest",
            "allowance",
            "lightest",
            "heaviest",
        )
    ]
    + [(name, np.int64) for name in ("work", "proposals", "ones", "violated", "unsaved", "random")]
)


class State(NamedTuple):
    x: Bits
    field: Floats
    """What each variable adds to the objective by being 1, with the others as they are."""
    slope: Floats
    """The same for each entry and its row."""
    activity: Floats
    weight: Floats
    """For each row, the price of a unit below and of a unit above its limits."""
    violated: Unsigned
    """Hard rows: all that are violated, and some that have been mended since."""
    is_listed: Mask
    best: Bits
    unsaved: Unsigned
    """The flips that lead from the best point to x, as long as they fit."""


@kernel
def _draw(gauges: Any, count: int) -> int:
    gauges.random = gauges.random * 6364136223846793005 + 1442695040888963407
    return (((gauges.random >> 33) & 0x7FFFFFFF) * count) >> 31


@kernel
def anneal(
    objective: Objective,
    rows: Incidence,
    state: State,
    gauges: Any,
    noise: Floats,
    until: int,
    rate: float,
    response: float,
    P: Floats,
) -> None:
    x, field, slope, activity, weight, violated, is_listed, best, unsaved = state
    _, table, (pair_start, neighbour, pair_value) = objective
    (
        (start, row_of, _),
        row_start,
        row_variable,
        row_entry,
        (product_start, product_entry, product_value),
        lower,
        upper,
        is_hard,
    ) = rows
    size = len(x)
    chain = np.empty(LONGEST_CHAIN, np.uint32)
    steps = np.empty(LONGEST_CHAIN)
    locked = np.zeros(size, np.bool_)
    queue = np.empty(2 * _QUEUE, np.uint32)
    dense = len(table) > 0
    period = max(len(lower), 32)
    work = gauges.work
    cursor = gauges.proposals % size
    while work < until:
        gauges.proposals += 1
        work += 12
        if gauges.proposals % period == 0:
            if gauges.violated == 0:
                work += len(lower)
                for r in range(len(lower)):
                    if is_hard[r]:
                        weight[r, 0] = max(weight[r, 0] * (1 - P[0]), gauges.lightest)
                        weight[r, 1] = max(weight[r, 1] * (1 - P[0]), gauges.lightest)
        T = gauges.temperature = min(
            gauges.hottest,
            gauges.temperature
            * (1 + response * rate * (1 + min(gauges.ones, size - gauges.ones)) / size),
        )
        threshold = T * noise[_draw(gauges, len(noise))]
        head = tail = _QUEUE
        focus, i = -1, -1
        if gauges.violated > 0 and _draw(gauges, 1000) < P[1] * gauges.violated:
            focus = violated[_draw(gauges, gauges.violated)]
            queue[tail] = focus
            tail += 1
        else:
            cursor = cursor + 1 if cursor + 1 < size else 0
            i = cursor
        probing = _draw(gauges, 1000) < P[3]
        limit = np.inf if probing or focus >= 0 else threshold + gauges.allowance
        length, change, cost, peak, accepted = 0, 0.0, 0.0, 0.0, False
        while length < LONGEST_CHAIN:
            while i < 0 and head < tail:
                r = queue[head]
                head += 1
                if lower[r] <= activity[r] <= upper[r]:
                    continue
                wanted = 1.0 if activity[r] < lower[r] else -1.0
                first, count = row_start[r], np.int64(row_start[r + 1]) - np.int64(row_start[r])
                place = _draw(gauges, count)
                lowest, seen = np.inf, 0
                most = 1 if _draw(gauges, 1000) < P[4] else P[5]
                shake = _draw(gauges, len(noise) - _MOST_CANDIDATES)
                for _ in range(count):
                    place = place + 1 if place + 1 < count else 0
                    work += 2
                    k = np.uint32(first + place)
                    j = row_variable[k]
                    step = 1.0 - 2 * x[j]
                    if wanted * step * slope[row_entry[k]] <= 0 or locked[j]:
                        continue
                    score = field[j]
                    if dense:
                        for link in range(length):
                            score += steps[link] * table[chain[link], j]
                    score = score * step - P[6] * T * noise[shake + seen]
                    for e in range(start[j], start[j + 1]):
                        q = row_of[e]
                        a = activity[q]
                        b = a + step * slope[e]
                        score += weight[q, 0] * (
                            max(lower[q] - b, 0.0) - max(lower[q] - a, 0.0)
                        ) + weight[q, 1] * (max(b - upper[q], 0.0) - max(a - upper[q], 0.0))
                    work += 4 + length + 3 * np.int64(start[j + 1] - start[j])
                    if score < lowest:
                        lowest, i = score, np.int64(j)
                    seen += 1
                    if seen >= most:
                        break
                if i >= 0:
                    head -= 1
                work += 15
            if i < 0:
                break
            j = np.uint32(i)
            i = -1
            step = 1.0 - 2 * x[j]
            gain = field[j]
            if dense:
                for link in range(length):
                    gain += steps[link] * table[chain[link], j]
            cost += step * gain
            change += step * gain
            for e in range(start[j], start[j + 1]):
                q = row_of[e]
                a = activity[q]
                b = a + step * slope[e]
                below, above = (
                    max(lower[q] - b, 0.0) - max(lower[q] - a, 0.0),
                    max(b - upper[q], 0.0) - max(a - upper[q], 0.0),
                )
                if below != 0 or above != 0:
                    paid = weight[q, 0] * below + weight[q, 1] * above
                    change += paid
                    if not is_hard[q]:
                        cost += paid
                    if above > 0 and head > 0:
                        head -= 1
                        queue[head] = q
                    elif below > 0 and tail < len(queue):
                        queue[tail] = q
                        tail += 1
            work += 10 + 4 * np.int64(start[j + 1] - start[j])
            if change > limit:
                break
            for e in range(start[j], start[j + 1]):
                activity[row_of[e]] += step * slope[e]
            for e in range(product_start[j], product_start[j + 1]):
                slope[product_entry[e]] += step * product_value[e]
            for e in range(pair_start[j], pair_start[j + 1]):
                field[neighbour[e]] += step * pair_value[e]
            work += 10 + 3 * np.int64(
                start[j + 1]
                - start[j]
                + product_start[j + 1]
                - product_start[j]
                + pair_start[j + 1]
                - pair_start[j]
            )
            x[j] ^= 1
            locked[j] = True
            chain[length], steps[length] = j, step
            length += 1
            if change <= threshold:
                accepted = True
                break
            peak = max(peak, change - threshold)
        for link in range(length):
            j, step = chain[link], steps[link]
            locked[j] = False
            if accepted:
                gauges.ones += int(step)
                if dense:
                    for k in range(size):
                        field[k] += step * table[j, k]
                    work += size // 2
                if gauges.unsaved < size:
                    unsaved[gauges.unsaved] = j
                gauges.unsaved += 1
                for e in range(start[j], start[j + 1]):
                    q = row_of[e]
                    if not lower[q] <= activity[q] <= upper[q] and is_hard[q] and not is_listed[q]:
                        is_listed[q] = True
                        violated[gauges.violated] = q
                        gauges.violated += 1
        if not accepted:
            for link in range(length - 1, -1, -1):
                j, step = chain[link], steps[link]
                x[j] ^= 1
                for e in range(start[j], start[j + 1]):
                    activity[row_of[e]] -= step * slope[e]
                for e in range(product_start[j], product_start[j + 1]):
                    slope[product_entry[e]] -= step * product_value[e]
                for e in range(pair_start[j], pair_start[j + 1]):
                    field[neighbour[e]] -= step * pair_value[e]
            if focus >= 0:
                side = int(activity[focus] > upper[focus])
                weight[focus, side] = min(weight[focus, side] * (1 + P[2]), gauges.heaviest)
            continue
        if probing and focus < 0 and length > 1:
            gauges.allowance = (
                gauges.allowance * (1 + P[7]) + P[7] * T
                if peak > gauges.allowance
                else gauges.allowance * (1 - P[7] * P[8])
            )
        gauges.cost += cost
        if cost > 0 and change > 0:
            gauges.temperature = max(gauges.temperature / (1 + response), gauges.lightest)
        work += gauges.violated
        for k in range(gauges.violated - 1, -1, -1):
            q = violated[k]
            if lower[q] <= activity[q] <= upper[q]:
                is_listed[q] = False
                gauges.violated -= 1
                violated[k] = violated[gauges.violated]
        if gauges.violated == 0 and gauges.cost < gauges.best_cost:
            if gauges.unsaved < size:
                for k in range(gauges.unsaved):
                    best[unsaved[k]] ^= 1
            else:
                for k in range(size):
                    best[k] = x[k]
            gauges.best_cost, gauges.unsaved = gauges.cost, 0
    gauges.work = work
