"""The data-correcting algorithm, written once: compiled for a quadratic, or run as it stands.

A node is an interval [S, T]: the chosen elements S, and the free ones T - S. An element's *gain* is
what adding it to S brings, and its *relief* what taking it from T brings. By submodularity no set
in between does better. So an element with no gain can be left out, and one with no relief taken.
A *correction* does the same for a small gain or relief, which it charges to the accuracy.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import inlined, kernel
from qubo_mip.submodular.oracle import Quadratic, marginal, marginal_after

_BEST, _CEILING, _ACCURACY, _LEAST_GAIN = range(4)


class _State(NamedTuple):
    """Most have an entry for each depth, which is also the size of S."""

    chosen: Indices
    free: Indices
    """Ordered by rising gain."""
    gain: Floats
    left: Indices
    due: Indices
    """The reliefs are worked out once so few are left. Far from 0 they are of little use."""
    value: Floats
    spent: Floats
    best: Indices
    """The size of the best set, and then its elements."""
    totals: Floats
    members: Indices
    relief: Floats
    picks: Indices


class DataCorrection:
    """Values are counted from z of the empty set, and differ by multiples of `step` (or 0)."""

    def __init__(
        self, oracle: Any, size: int, order: int, step: float, incumbent: float | Fraction
    ) -> None:
        self._oracle, self._order = oracle, min(order, size)
        self._is_compiled = isinstance(oracle, Quadratic)
        nobody, counts = np.zeros(size + 1, np.int64), np.full(size + 1, size)
        alone = (marginal(oracle, nobody, 0, k) for k in range(size))
        # Run as it stands, it adds up Python's exact numbers.
        kind = np.float64 if self._is_compiled else object
        first = oracle.profit if self._is_compiled else np.fromiter(alone, object)
        totals = np.array([incumbent, -np.inf, 0, step and 0.99 * step], kind)
        self._state = state = _State(
            nobody, np.empty((size + 1, size), np.int64), np.zeros((size + 1, size), kind),
            counts, counts.copy(), np.zeros(size + 1, kind), np.zeros(size + 1, kind),
            np.full(size + 1, -1), totals, nobody.copy(),
            np.zeros(size, kind), np.empty(size + 2, np.int64),
        )  # fmt: skip
        state.free[0] = np.argsort(first, kind="stable")
        state.gain[0], self._depth, self.nodes = first[state.free[0]], 0, 0

    @property
    def finished(self) -> bool:
        return self._depth < 0

    @property
    def best(self) -> Indices | None:
        """The best set, if it beats the incumbent."""
        size, *elements = self._state.best
        return None if size < 0 else np.array(elements[:size], np.int64)

    @property
    def bound(self) -> Fraction:
        state = self._state
        ceilings = [
            state.value[d] + state.spent[d] + np.maximum(state.gain[d, : state.left[d]], 0).sum()
            for d in range(self._depth + 1)
        ]
        return Fraction(max(state.totals[_BEST], state.totals[_CEILING], *ceilings))

    def beat(self, incumbent: float) -> None:
        """From now on only better sets matter."""
        self._state.totals[_BEST] = max(self._state.totals[_BEST], incumbent)

    def advance(self, accuracy: float | Fraction) -> None:
        self._state.totals[_ACCURACY] = accuracy
        search, work = (_compiled, 10**7) if self._is_compiled else (_search, 200)
        self._depth, nodes = search(self._oracle, self._state, self._depth, self._order, work)
        self.nodes += nodes


def _search(oracle: Any, state: _State, depth: int, order: int, work: int) -> tuple[int, int]:
    """Return (depth, nodes). A node's first child takes an element; the node goes on without."""
    nodes, totals = 0, state.totals
    while depth >= 0 and work > 0:
        count, gain, spent = state.left[depth], state.gain[depth], state.spent[depth]
        _offer(state, state.chosen, depth, state.value[depth])
        ceiling = state.value[depth]
        for place in range(count):
            ceiling += max(gain[place], 0)
        enough = totals[_BEST] + max(totals[_ACCURACY], totals[_LEAST_GAIN]) - spent
        work, taken = work - 5 - count, -1
        if ceiling > enough and 0 < count <= state.due[depth]:
            work -= count * count
            tightened, taken = _look_from_above(oracle, state, depth)
            ceiling = min(ceiling, tightened)
        if ceiling <= enough or count == 0:
            totals[_CEILING] = max(totals[_CEILING], ceiling + spent)
            depth = depth - 1
            continue

        # What a correction spends is lost to pruning in all that lies below, so it gets a share.
        allowance = max(totals[_ACCURACY] - spent, 0) / count
        relief = state.relief[taken] if taken >= 0 else np.inf
        if relief < gain[0] and relief <= allowance:
            state.spent[depth] += max(relief, 0)
        elif gain[0] <= allowance:
            state.spent[depth] += max(gain[0], 0)
            _remove(state, depth, 0)
            continue
        elif order and relief < gain[0]:
            work -= count ** min(order, 2) * count
            taken = taken if _is_dispensable(oracle, state, depth, taken, order, True) else -1
        elif order and _is_dispensable(oracle, state, depth, 0, order, False):
            work -= count ** min(order, 2)
            _remove(state, depth, 0)
            continue
        else:
            taken = -1
        _take(oracle, state, depth, count - 1 if taken < 0 else taken)
        if taken >= 0:  # nothing remains to be done without it
            state.left[depth] = 0
        depth, nodes = depth + 1, nodes + (taken < 0)
    return depth, nodes


_compiled = kernel(_search)


@inlined
def _offer(state: _State, members: Indices, size: int, value: float) -> None:
    if value > state.totals[_BEST]:
        state.totals[_BEST], state.best[0] = value, size
        for place in range(size):
            state.best[1 + place] = members[place]


@inlined
def _remove(state: _State, depth: int, place: int) -> None:
    state.left[depth] -= 1
    for later in range(place, state.left[depth]):
        state.free[depth, later] = state.free[depth, later + 1]
        state.gain[depth, later] = state.gain[depth, later + 1]


@inlined
def _take(oracle: Any, state: _State, depth: int, place: int) -> None:
    """Make the child that chooses this free element, with those that still have a gain."""
    state.chosen[depth], child = state.free[depth, place], depth + 1
    state.value[child] = state.value[depth] + state.gain[depth, place]
    _remove(state, depth, place)
    free, gain, count = state.free[child], state.gain[child], 0
    for place in range(state.left[depth]):
        k = state.free[depth, place]
        after = marginal_after(oracle, state.chosen, child, k, state.gain[depth, place])
        if after > 0:
            slot, count = count, count + 1
            while slot > 0 and gain[slot - 1] > after:
                free[slot] = free[slot - 1]
                gain[slot] = gain[slot - 1]
                slot = slot - 1
            free[slot], gain[slot] = k, after
    state.left[child], state.spent[child] = count, state.spent[depth]
    state.due[child] = min(state.due[depth], count)


@inlined
def _top(oracle: Any, state: _State, depth: int) -> float:
    """Put T into `members`, and return its value."""
    value = state.value[depth]
    for place in range(depth):
        state.members[place] = state.chosen[place]
    for place in range(state.left[depth]):
        value += marginal(oracle, state.members, depth + place, state.free[depth, place])
        state.members[depth + place] = state.free[depth, place]
    return value


@inlined
def _look_from_above(oracle: Any, state: _State, depth: int) -> tuple[float, int]:
    """Work out the reliefs. Return the tightened bound, and the place of the least relief.

    A set with i free elements is S with i additions, and T with count - i deletions.
    """
    count, relief, least = state.left[depth], state.relief, 0
    from_below, from_above = state.value[depth], _top(oracle, state, depth)
    _offer(state, state.members, depth + count, from_above)
    for place in range(count):
        relief[place] = -marginal(oracle, state.members, depth + count, state.free[depth, place])
        from_above += relief[place]
        least = place if relief[place] < relief[least] else least
    far = relief[least] > state.gain[depth, count - 1]
    state.due[depth] = 3 * count // 4 if far else count
    rising, ceiling = np.sort(relief[:count]), from_below
    for added in range(count):
        from_below += state.gain[depth, count - 1 - added]
        from_above -= rising[added]
        ceiling = max(ceiling, min(from_below, from_above))
    return ceiling, least


@inlined
def _is_dispensable(
    oracle: Any, state: _State, depth: int, place: int, order: int, from_above: bool
) -> bool:
    """The preservation rule of this order: whether adding the element to S can be passed over.

    It can if it brings nothing once any `order` others are added; the sets on the way there are
    offered. From above, read T for S and deleting for adding.
    """
    count, free, members, picks = state.left[depth], state.free[depth], state.members, state.picks
    level, picks[0] = 0, -1
    while level >= 0:
        # picks[1 : level + 1] are the places of the others, rising.
        size, value, pick = depth, state.value[depth], 1
        for other in range(depth):
            members[other] = state.chosen[other]
        for other in range(count):
            picked = pick <= level and picks[pick] == other
            pick += picked
            if other != place and picked != from_above:
                value += marginal(oracle, members, size, free[other])
                members[size], size = free[other], size + 1
        change = marginal(oracle, members, size, free[place])
        members[size] = free[place]
        if (change < 0) if from_above else (change > 0):
            if level == order:
                return False
            _offer(state, members, size + (not from_above), value + change * (not from_above))
            level += 1
            picks[level] = picks[level - 1]
        while level > 0:
            picks[level] += 1 + (picks[level] + 1 == place)
            if picks[level] < count:
                break
            level -= 1
        if level == 0:
            break
    return True
