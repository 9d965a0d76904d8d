"""The semidefinite relaxation under rows as a node bound: it prunes, fixes and branches."""

from typing import NamedTuple, Protocol

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.propagation import Propagator
from qubo_mip.constrained.relaxation import NodeRelaxations
from qubo_mip.constrained.rows import is_one_hot
from qubo_mip.constrained.symmetry import Symmetry
from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.run import Run
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict, split
from qubo_mip.semidefinite.relaxation import Relaxation
from qubo_mip.semidefinite.warm_start import RootProgress, WarmStart

_ROUNDS_BETWEEN_ROUNDINGS = 4
_MOST_HOPEFUL_ROUNDS = 6
_LIKELY, _NEARLY_DECIDED = 0.3, 0.6
_TIE_BREAK = 0.01


class _Patience(NamedTuple):
    """A node is left once the gap is `factor` times the progress of the last `window` rounds."""

    least_rounds: int
    window: int
    factor: float

    def is_spent(self, bounds: list[float], cutoff: float) -> bool:
        if len(bounds) <= self.least_rounds:
            return False
        latest, earlier = bounds[-1], bounds[-1 - self.window]
        return latest == earlier or cutoff - latest > self.factor * (latest - earlier)


_AT_ROOT, _IN_TREE = _Patience(8, 4, 7.0), _Patience(1, 1, 3.0)


class Client(Protocol):
    """Whose tree it is. All numbers are in the units of the relaxation."""

    @property
    def cutoff(self) -> float: ...

    def finish(self, partial: Bits) -> Verdict | None:
        """The verdict on a node that is too small for the relaxation, or else None."""

    def suggest(self, relaxed: Floats) -> None:
        """Here is a fractional point, to be rounded."""

    def bound_root(self, bound: float) -> bool:
        """Take a bound on all solutions. True if that is enough."""


class SemidefiniteBound:
    def __init__(
        self,
        program: BinaryProgram,
        relaxations: NodeRelaxations,
        client: Client,
        run: Run,
        symmetry: Symmetry | None,
        is_listing: bool = False,
    ) -> None:
        self._relaxations, self._client, self._run = relaxations, client, run
        self._propagator, self._symmetry = Propagator(program), symmetry
        self.is_root_done = False
        self.root: RootProgress | None = None
        """For a checkpoint, while the root is unfinished."""
        self.margin = 8 * relaxations.form.noise
        self._weights = np.abs(relaxations.form.matrix[1:, 1:])
        np.fill_diagonal(self._weights, np.abs(program.objective.normalised.floats()[0]) / 2)
        rows = program.linear_rows
        self._one_hot = rows.matrix[is_one_hot(rows)]
        self._may_peel = is_listing and not self._one_hot.shape[0]

    def __call__(self, node: Node) -> Verdict:
        """The first node must be the root."""
        verdict = self._verdict(node, node.warm_start is None and not self.is_root_done)
        if verdict.children or not self._run.stop:
            self.is_root_done, self.root = True, None
        return verdict

    def _verdict(self, node: Node, is_root: bool) -> Verdict:
        client, probed = self._client, self._propagator.probe(node.domain)
        if probed is None:
            return EXHAUSTED
        partial, exclusions = probed
        if (verdict := client.finish(partial)) is not None:
            return verdict
        relaxation = self.converged(partial, exclusions, node.warm_start, is_root)
        if relaxation.bound >= client.cutoff or self._run.stop:
            return Verdict(relaxation.bound)
        return self._branching_verdict(relaxation, partial)

    def converged(
        self, partial: Bits, exclusions: Indices, warm_start: WarmStart | None, is_root: bool
    ) -> Relaxation:
        earlier = self.root if is_root else None
        warm_start = earlier.warm_start if earlier else warm_start
        relaxation = self._relaxations.at(partial, exclusions, warm_start)
        if earlier:
            relaxation.go_on_from(earlier)
        self._converge(relaxation, partial, list(earlier.bounds) if earlier else [], is_root)
        return relaxation

    def branching(self, relaxation: Relaxation, partial: Bits) -> tuple[int, int, WarmStart]:
        """With no fixing by the bound: a variable, its more promising value, and the warm start."""
        relaxed = self._relaxed_point(relaxation, partial)
        variable = self._branching_variable(relaxation, relaxed, partial)
        return variable, int(relaxed[variable] > _LIKELY), relaxation.warm_start()

    def _converge(
        self, relaxation: Relaxation, partial: Bits, bounds: list[float], is_root: bool
    ) -> None:
        client, run = self._client, self._run
        patience = _AT_ROOT if is_root else _IN_TREE
        for relaxed_value in relaxation.rounds(run):
            bounds.append(relaxation.bound)
            if is_root and client.bound_root(relaxation.bound):
                return
            if is_root and run.checkpoint is not None and not run.stop:
                self.root = relaxation.progress(bounds)
            if len(bounds) % _ROUNDS_BETWEEN_ROUNDINGS == 2 and relaxation.bound < client.cutoff:
                client.suggest(self._relaxed_point(relaxation, partial))
            if relaxation.bound >= client.cutoff:
                return
            is_promising = relaxed_value >= client.cutoff and len(bounds) < _MOST_HOPEFUL_ROUNDS
            if not is_promising and patience.is_spent(bounds, client.cutoff):
                return

    def _relaxed_point(self, relaxation: Relaxation, partial: Bits) -> Floats:
        point, factor = partial.astype(np.float64), relaxation.factor
        leaning = factor[1:] @ factor[0] / max(factor[0] @ factor[0], 1e-9)
        point[relaxation.free] = np.clip((1 + leaning) / 2, 0, 1)
        return point

    def _branching_verdict(self, relaxation: Relaxation, partial: Bits) -> Verdict:
        cutoff, relaxed = self._client.cutoff, self._relaxed_point(relaxation, partial)
        if_fixed = relaxation.bounds_if_fixed(cutoff)
        excluded = if_fixed >= cutoff
        if excluded.all(axis=0).any():
            return EXHAUSTED
        decided, narrowed = excluded.any(axis=0), partial.copy()
        narrowed[relaxation.free[decided]] = excluded[0, decided]
        if (rest := self._propagator.propagate(narrowed)) is None:
            return EXHAUSTED
        if (verdict := self._client.finish(rest)) is not None:
            return verdict._replace(bound=max(verdict.bound, relaxation.bound))
        free = relaxation.free
        if self._may_peel and np.abs(2 * relaxed[free] - 1).mean() >= _NEARLY_DECIDED:
            # The node holds a wanted solution, so no split prunes it: peel off what can be pruned.
            variable = int(
                free[np.where(rest[free] == FREE, if_fixed.max(axis=0), -np.inf).argmax()]
            )
        else:
            variable = self._branching_variable(relaxation, relaxed, rest)
        children = split(rest, variable, 1, relaxation.warm_start())
        if self._symmetry is not None:
            # What the bound has fixed holds for all better solutions, and so for their images.
            orbit = self._symmetry.orbit(partial, variable)
            if (rest[orbit] == 1).any():
                return Verdict(relaxation.bound, children[:1])
            children[1].domain[orbit] = 0
        is_likely = relaxed[variable] > _LIKELY
        return Verdict(relaxation.bound, children if is_likely else children[::-1])

    def _branching_variable(self, relaxation: Relaxation, relaxed: Floats, partial: Bits) -> int:
        """The one on whose products the relaxation gains most by not deciding.

        A one-hot row is one decision, so it counts as a whole, and is settled first.
        """
        free, factor = relaxation.free, relaxation.factor[1:]
        leaning = 2 * relaxed[free] - 1
        covariance = np.abs(factor @ factor.T - np.outer(leaning, leaning))
        doubt = np.zeros(len(partial))
        doubt[free] = (self._weights[np.ix_(free, free)] * covariance).sum(axis=1)
        doubt[free] += _TIE_BREAK * (1 + doubt.max()) * (1.01 - leaning**2)
        doubt[partial != FREE] = 0
        if (of_rows := self._one_hot @ doubt).max(initial=0) >= doubt.max():
            members = self._one_hot[[of_rows.argmax()]].indices
            return int(members[np.argmax(doubt[members])])
        return int(doubt.argmax())
