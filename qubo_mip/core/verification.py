"""What the check of a certificate has found."""

from dataclasses import dataclass
from typing import Any

from qubo_mip.core.exact import Number


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. It is true only if the certificate holds.

    >>> bool(Verification(False, fault="it is about another problem"))
    False
    """

    holds: bool
    """Whether the certificate proves its claim about the problem."""
    proves: str | None = None
    """If it holds: "optimal", "infeasible" or "bound"."""
    objective: Number | None = None
    """Of the certificate's solution, if it has one."""
    bound: Number | None = None
    """No solution is better."""
    solution: Any = None
    """That of the certificate, in the problem's own terms."""
    fault: str | None = None
    """Why it does not hold."""

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        if not self.holds:
            return f"the certificate does not hold: {self.fault}"
        if self.proves == "infeasible":
            return "the certificate holds: there is no solution"
        if self.proves == "optimal":
            return f"the certificate holds: the optimum is {self.objective}"
        found = f", and its own has {self.objective}" * (self.objective is not None)
        return f"the certificate holds: no solution is better than {self.bound}{found}"
