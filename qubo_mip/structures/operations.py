"""The inner loops that each structure supplies, on its own kind of `shape`.

They can be called from Python and from kernels. Elements are numbered as in the shape.
"""

from typing import Any

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import dispatched
from qubo_mip.structures.base import Shape

PENDING = 2
"""In a partial assignment: chosen, with the consequences not yet drawn."""
FAILED, SETTLED, CHANGED = -1, 0, 1
NOTHING = -1
"""In a move, an unused place."""


@dispatched
def narrow(shape: Shape, partial: Bits) -> int:
    """Mark free elements that no solution can have (0) or lack (PENDING).

    Return FAILED if there is no solution, CHANGED if another call may find more, else SETTLED.
    With no element free, the answer is exact.
    """
    raise NotImplementedError


@dispatched
def demand(shape: Shape, partial: Bits, found: Indices) -> int:
    """Write a small set of free elements of which a solution needs one, and return its size.

    The size is 0 if the chosen elements are a solution. `partial` must be settled.
    """
    raise NotImplementedError


@dispatched
def restrict(shape: Shape, partial: Bits) -> Any:
    """The shape of the free elements, in their order, once the others have their settled values."""
    raise NotImplementedError


@dispatched
def relax(shape: Shape, cost: Floats, x: Floats) -> float:
    """Write a cheapest point of the structure, or of a relaxation, and return its cost.

    The cost is infinite if there is no point. The shape keeps a warm start for the next call.
    """
    raise NotImplementedError


@dispatched
def penalties(shape: Shape, cost: Floats, x: Floats, found: Floats) -> None:
    """Right after `relax`, write how much at least it costs to flip each element of x.

    The penalties of chosen elements add up when several are left out.
    """
    raise NotImplementedError


@dispatched
def exchanges(shape: Shape, x: Bits, offset: int, moves: Indices) -> int:
    """Write moves from the solution x to others, as rows (in, in, out, out); return their number.

    If `moves` cannot hold them all, the random `offset` decides which come first.
    """
    raise NotImplementedError
