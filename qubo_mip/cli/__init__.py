"""The command line: one module a command, with no logic that the library lacks."""

from qubo_mip.cli.app import main

__all__ = ["main"]
