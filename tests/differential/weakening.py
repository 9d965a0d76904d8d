"""The search under rows closes most small cases at its root. Weakened, it has to branch."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from qubo_mip.constrained import enumeration, node_bound


class _OneRound:
    def is_spent(self, bounds, cutoff):
        return True


@contextmanager
def weakened(seed):
    with ExitStack() as stack:
        stack.enter_context(patch.object(enumeration, "ENUMERATED", seed % 3))
        for name in ("_AT_ROOT", "_IN_TREE"):
            stack.enter_context(patch.object(node_bound, name, _OneRound()))
        yield
