"""What keeps a run of the tests short. Set either variable yourself for a deeper one."""

import gc
import os
import sys

os.environ.setdefault("QUBO_MIP_EXAMPLES", "10")
os.environ.setdefault("NUMBA_OPT", "1")  # compiling takes a third less, and the tests are small
# Many tests start a new Python. Without bytecode, each would spend seconds on its imports.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_collection_finish():
    """The collector would walk through all the tests and libraries again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
