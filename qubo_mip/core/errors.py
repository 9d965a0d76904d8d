"""The exceptions of the package."""


class InputError(ValueError):
    """The data, a file, a name or an option is not acceptable; the message says why.

    >>> import qubo_mip as qm
    >>> qm.Qubo([[1, 2]])
    Traceback (most recent call last):
    qubo_mip.core.errors.InputError: Q must be a square matrix, but its shape is (1, 2)
    """


class UnboundedError(InputError):
    """The objective of a model can improve without limit."""


class HaltedError(Exception):
    """Unwinds work that has no partial result, once the run must stop. Never reaches users."""


class NoSolutionError(Exception):
    """Says what has proved that a problem has no solution. Never reaches users."""
