"""The version of this package and of the libraries that produced a result."""

from functools import cache

__version__ = "0.1.0"


@cache
def installed_version(distribution: str) -> str:
    from importlib.metadata import version

    return version(distribution)
