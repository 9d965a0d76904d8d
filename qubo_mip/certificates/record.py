"""The record of a certifying search. Its costs are the very energies of the certificate."""

import math
from fractions import Fraction

import numpy as np

from qubo_mip.certificates.implications import Implications
from qubo_mip.certificates.statement import Certifiable
from qubo_mip.core.arrays import Bits
from qubo_mip.core.exact import to_number_below
from qubo_mip.core.run import Run
from qubo_mip.qubo.parts import EnergyRecord
from qubo_mip.search.record import Cost

SOURCE = "the certificate"


class CertifyingRecord(EnergyRecord):
    """Only a bound with a reason can end its search. It may have no incumbent."""

    def __init__(self, certifiable: Certifiable, run: Run) -> None:
        program, self._settled = certifiable.program, certifiable.settled
        self.implications, self._is_ready = Implications(program), False
        f = program.objective
        self._shown: Cost = -math.inf
        self.cutoff = float((program.highest_energy + 1) * f.normalised.unit) * 1.001
        super().__init__(f, run)
        self.sign, self._is_ready = program.sign, True
        self._changed()

    def value(self, cost: Cost) -> Fraction:
        return self.polynomial.value_at(Fraction(cost))

    def offer(self, point: Bits) -> None:
        if self.cost(point) < self.primal_bound:
            settled = self._settled(point.astype(np.int8))
            if settled is not None:
                super().offer(settled)

    def admits(self, point: Bits) -> bool:
        return self.implications.admits(point)

    def claim(self, bound: Cost, source: str) -> None:
        """A root tells of its progress before it has a reason, which is only to be shown."""
        if source == SOURCE:
            super().claim(bound, source)
        elif self._shown < bound < self.primal_bound:
            self._shown = bound
            self._changed()

    def _changed(self) -> None:
        bound = max(self._shown, self.dual_bound)
        if self._is_ready and bound < math.inf:
            shown = None if bound == -math.inf else self.sign * to_number_below(self.value(bound))
            self.run.report(self.objective, shown)
