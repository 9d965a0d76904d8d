"""What a problem and its family must offer for `solve`, `build` and the rest to serve them."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from qubo_mip.core.arrays import Bits
from qubo_mip.core.exact import Number, to_number_below
from qubo_mip.core.names import Entry, check_name


@dataclass(frozen=True)
class Family:
    """The named formulations, methods, bounds and presolve levels of a kind of problem."""

    name: str
    driver: str
    """The module with solve(problem, run, start) and build(problem, formulation, for_file)."""
    formulations: Mapping[str, Entry]
    methods: Mapping[str, Entry]
    bounds: Mapping[str, Entry]
    presolve_levels: Mapping[str, Entry]


class Problem(ABC):
    """Data to be optimised. Inside the package everything minimises sign * objective."""

    _family: Family

    def __init__(self, sense: str) -> None:
        self._sign = 1 if check_name("sense", sense, ("min", "max")) == "min" else -1

    @property
    def sense(self) -> str:
        """Either "min" or "max"."""
        return "min" if self._sign == 1 else "max"

    @abstractmethod
    def evaluate(self, solution: Any) -> Number:
        """The objective value of a solution, computed exactly and rounded once."""

    @property
    @abstractmethod
    def labels(self) -> Sequence[Hashable]:
        """What each decision is called, in the order of `model.x`."""

    @abstractmethod
    def _bits(self, solution: Any) -> Bits:
        """The decisions of a solution that is given in the user's terms."""

    @abstractmethod
    def _solution(self, x: Bits) -> Any:
        """The solution, in the user's terms, that has these decisions."""

    def _user_bound(self, lower_bound: Fraction | float) -> Number:
        """A lower bound of the minimisation form, perhaps infinite, in the problem's own sense."""
        exact = isinstance(lower_bound, Fraction)
        return self._sign * (to_number_below(Fraction(lower_bound)) if exact else lower_bound)
