"""The solutions of a structure that also meet some linear rows."""

import copy
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qubo_mip.core.arrays import Bits, Indices, RowTuple
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.inequality import Row
from qubo_mip.structures.linear.structure import LinearSystem

if TYPE_CHECKING:
    from qubo_mip.mip.formulated import Formulated
    from qubo_mip.mip.program import Rows


def with_side_rows(structure: Structure, rows: Sequence[Row]) -> Structure:
    if not rows:
        return structure
    if isinstance(structure, LinearSystem):
        extended = copy.copy(structure)
        extended.rows = [*structure.rows, *rows]
        return extended
    return WithSideRows(structure, rows)


class WithSideRows(Structure):
    """It is no instance of its inner kind, so no easy case of that kind is applied to it."""

    def __init__(self, inner: Structure, rows: Sequence[Row]) -> None:
        self._inner, self._system = inner, LinearSystem(inner.labels, rows)
        self.labels, self.cardinality = inner.labels, inner.cardinality
        vars(self).update(name=inner.name, element=inner.element)

    def fault(self, x: Bits) -> str | None:
        return self._inner.fault(x) or self._system.fault(x)

    def identity(self) -> tuple[Any, ...]:
        return "with side rows", self._inner, self._system

    def shape(self) -> Any:
        from qubo_mip.structures.side_rows.kernels import SidedShape

        return SidedShape(self._inner.shape(), self._system.shape())

    def add_rows(self, model: Any, formulation: str | None, separated: bool) -> "Formulated":
        formulated = self._inner.add_rows(model, formulation, separated)
        lazy = self._system.add_rows(model, None, separated).callbacks.lazy
        callbacks = replace(formulated.callbacks, lazy=[*formulated.callbacks.lazy, *lazy])
        return replace(formulated, callbacks=callbacks)

    def valid_rows(self) -> Iterator[RowTuple]:
        yield from self._inner.valid_rows()
        yield from self._system.valid_rows()

    def side_rows(self) -> "Rows":
        return self._system.scaled_rows()

    def without_side_rows(self) -> Structure:
        return self._inner

    def exclusive_groups(self) -> Indices:
        return self._inner.exclusive_groups()

    def position(self, label: Hashable) -> int:
        return self._inner.position(label)
