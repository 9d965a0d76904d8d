"""Two problems of circuit layout (Tavares 5.4.2): via minimization and cell flipping."""

import itertools
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.logical import LogicalData
from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers, exact_number
from qubo_mip.core.labels import check_keys
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.qubo.degree import Term
from qubo_mip.qubo.problem import BinaryData, BinaryProblem

_AXES = "xy"


class ViaMinimizationData(LogicalData):
    def __init__(self, crossings: Any, junctions: Any) -> None:
        self.crossings = _tuples(crossings, "a crossing is a pair of segments", 2, 2)
        self.junctions = _tuples(junctions, "a junction is a list of segments", 1, 1000)
        labels = tuple(dict.fromkeys(itertools.chain(*self.crossings, *self.junctions)))
        literal = {label: 2 * k for k, label in enumerate(labels)}
        terms: list[Term] = []
        for junction in self.junctions:
            own = sorted({literal[segment] for segment in junction})
            if len(own) == 3:  # a via parts exactly two of the three pairs
                terms += [
                    ([u ^ side, v ^ side ^ 1], 1)
                    for u, v in itertools.combinations(own, 2)
                    for side in (0, 1)
                ]
            else:
                terms += [([], 2), (own, -2), ([u ^ 1 for u in own], -2)]
        same_layer = [
            [literal[u] ^ side, literal[v] ^ side] for u, v in self.crossings for side in (0, 1)
        ]
        super().__init__(labels, terms, Fraction(1, 2), same_layer)

    def _broken_rule(self, number: int) -> str:
        return "{!r} and {!r} cross on one layer".format(*self.crossings[number // 2])


class ViaMinimization(BinaryProblem):
    """Put each wire segment on layer 0 or 1, with the fewest vias.

    The two segments of each of the `crossings` must lie on different layers. Each of the
    `junctions` lists the segments that meet there, and needs a via unless they share a layer.

    >>> import qubo_mip as qm
    >>> qm.solve(ViaMinimization([("a1", "b"), ("b", "c"), ("c", "a2")], [("a1", "a2")])).objective
    1
    """

    _data: ViaMinimizationData

    def __init__(self, crossings: Any, junctions: Any) -> None:
        self._data = ViaMinimizationData(crossings, junctions)

    def __repr__(self) -> str:
        data = self._data
        return (
            f"<ViaMinimization: {len(data.own_labels)} segments, {len(data.junctions)} junctions>"
        )


class CellFlippingData(BinaryData):
    def __init__(self, cells: Any, nets: Any) -> None:
        if not isinstance(cells, Mapping):
            raise InputError("cells must be a dict from labels to (left, right, bottom, top)")
        extents = _tuples(
            cells.values(), "a cell is (left, right) or (left, right, bottom, top)", 2, 4
        )
        axes = self._axes = _AXES[: max(map(len, extents), default=2) // 2]
        _tuples(
            extents, "the cells must all have two limits, or all four", 2 * len(axes), 2 * len(axes)
        )
        self.cells = dict(zip(cells, extents, strict=True))
        pins = itertools.chain(*_tuples(nets, "a net is a pair of pins", 2, 2))
        self.pins = _tuples(
            pins, f"a pin is (cell, {', '.join(axes)})", 1 + len(axes), 1 + len(axes)
        )
        number, places = {cell: k for k, cell in enumerate(cells)}, []
        for (cell, *point), axis in itertools.product(self.pins, range(len(axes))):
            if cell not in number:
                raise InputError(f"a pin names {cell!r}, which is not a cell")
            low, high, at = (
                exact_number(value, f"a coordinate of {cell!r}")
                for value in (*self.cells[cell][2 * axis : 2 * axis + 2], point[axis])
            )
            places += [low + high - at, at]
        whole, unit = exact_integers(places, lambda _: "a coordinate")
        # By net, end, axis and literal; the plain literal means mirrored.
        place = whole.reshape(-1, 2, len(axes), 2)
        cell_of = np.array([number[pin[0]] for pin in self.pins], np.int64).reshape(-1, 2, 1, 1)
        literal = 2 * (cell_of * len(axes) + np.arange(len(axes))[:, None]) + np.arange(2)
        left, right = np.broadcast_arrays(literal[:, 0, :, :, None], literal[:, 1, :, None, :])
        length = np.abs(place[:, 0, :, :, None] - place[:, 1, :, None, :])
        labels = [(cell, axis) for cell in cells for axis in axes]
        f = Polynomial.from_literals(
            len(labels), left.ravel(), right.ravel(), length.ravel(), unit, Fraction(0)
        )
        super().__init__(labels, f, "min")

    def encode(self, solution: Any) -> Bits:
        allowed = ("", *self._axes, self._axes)
        form = f"a solution is a dict that gives each cell one of {sorted(set(allowed))}"
        check_keys(solution, self.cells, form)
        for cell, flips in solution.items():
            if not isinstance(flips, str) or flips not in allowed:
                raise InputError(f"{form}, but {cell!r} has {flips!r}")
        return np.array(
            [axis in solution[cell] for cell in self.cells for axis in self._axes], np.int8
        )

    def decode(self, x: Bits) -> dict[Hashable, str]:
        flips = (
            "".join(itertools.compress(self._axes, row)) for row in x.reshape(-1, len(self._axes))
        )
        return dict(zip(self.cells, flips, strict=True))


class CellFlipping(BinaryProblem):
    """Mirror cells in their places so that the wires, measured along the axes, are shortest.

    `cells` gives each cell (left, right), or (left, right, bottom, top). A net is a pair of pins,
    each (cell, x) or (cell, x, y) as it lies before any flip. A solution gives each cell the
    coordinates that are mirrored: "", "x", "y" or "xy".

    >>> import qubo_mip as qm
    >>> result = qm.solve(CellFlipping({"a": (0, 4), "b": (6, 9)}, [(("a", 0), ("b", 6))]))
    >>> result.objective, result.solution
    (2, {'a': 'x', 'b': ''})
    """

    _data: CellFlippingData

    def __init__(self, cells: Any, nets: Any) -> None:
        self._data = CellFlippingData(cells, nets)

    def __repr__(self) -> str:
        return f"<CellFlipping: {len(self._data.cells)} cells, {len(self._data.pins) // 2} nets>"


def _tuples(source: Any, form: str, shortest: int, longest: int) -> list[tuple[Any, ...]]:
    checked = []
    for entry in source if isinstance(source, Iterable) else [source]:
        if (
            not isinstance(entry, tuple | list | np.ndarray)
            or not shortest <= len(entry) <= longest
        ):
            raise InputError(f"{form}, not {entry!r}")
        checked.append(tuple(entry))
    return checked
