"""Problems of weighted products of literals, some of which must vanish."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Bits, RowTuple
from qubo_mip.core.errors import NoSolutionError
from qubo_mip.core.exact import compact
from qubo_mip.qubo.degree import NO_PAIRS, Pairs, Term, not_all
from qubo_mip.qubo.problem import BinaryData


class LogicalData(BinaryData):
    """A forbidden product costs more than all the others together."""

    def __init__(
        self,
        labels: Sequence[Hashable],
        terms: Iterable[Term],
        unit: Fraction,
        forbidden: Iterable[Sequence[int]],
        pairs: Pairs = NO_PAIRS,
    ) -> None:
        terms, self._forbidden = list(terms), list(forbidden)
        weights = compact(np.append(compact(np.array([w for _, w in terms], object)), pairs[2]))
        lowest, highest = int(weights[weights < 0].sum()), int(weights[weights > 0].sum())
        self.floor = unit * lowest
        if self._forbidden:
            self.ceiling = unit * highest
        terms += [(literals, 1 + highest - lowest) for literals in self._forbidden]
        self._reduce_degree(labels, terms, unit, Fraction(0), "min", pairs)

    def fault(self, x: Bits) -> str | None:
        broken = self._first_broken(x)
        return None if broken is None else self._broken_rule(broken)

    @abstractmethod
    def _broken_rule(self, number: int) -> str:
        """What it means that this forbidden product is 1."""

    def admits(self, x: Bits) -> bool:
        return self._first_broken(x) is None

    def _first_broken(self, x: Bits) -> int | None:
        truth = (x[:, None] != np.arange(2)).ravel().tolist()
        broken = (k for k, own in enumerate(self._forbidden) if all(truth[u] for u in own))
        return next(broken, None)

    def first_guess(self) -> Bits | None:
        """2-SAT meets the short rules at once, which a search among penalties may never do."""
        from qubo_mip.graphs.two_sat import satisfy

        short = [(own[0], own[-1]) for own in self._forbidden if 0 < len(own) <= 2]
        left, right = np.array(short, np.int64).reshape(-1, 2).T ^ 1
        values = satisfy(len(self.own_labels), left, right) if short else np.empty(0)
        if values is None:
            raise NoSolutionError("2-SAT on the rules that must hold")
        return self._completed(values.astype(np.int8)) if short else None

    def rules(self) -> Iterator[RowTuple]:
        yield from super().rules()
        yield from map(not_all, self._forbidden)

    def restrict(self, model: Any, formulation: str, for_file: bool) -> None:
        from qubo_mip.mip.modelling import for_each, total

        x = list(model.x.values())

        @for_each(model, range(len(self._forbidden)))
        def required(k: int) -> Any:
            false = sum(x[u // 2] if u % 2 else 1 - x[u // 2] for u in self._forbidden[k])
            return total([]) + false >= 1
