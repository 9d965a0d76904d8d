"""What keeps a run of the tests short. For a deeper one, set the variables and pass --all."""

import gc
import os
import signal
import sys
import zlib

os.environ.setdefault("QUBO_MIP_EXAMPLES", "10")
os.environ.setdefault("NUMBA_OPT", "1")  # compiling takes a third less, and the tests are small
# Many tests start a new Python. Without bytecode, each would spend seconds on its imports.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# A job in the background ignores Ctrl-C, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run every slow test, not a quarter")


def pytest_collection_modifyitems(config, items):
    """The quarter is chosen by the tests' names, so it is the same in each run."""
    is_named = any("::" in argument for argument in config.args) or config.option.keyword
    if config.option.all or is_named:
        return
    slow = [item for item in items if item.get_closest_marker("slow")]
    left_out = {item for item in slow if zlib.crc32(item.nodeid.encode()) % 4}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


def pytest_collection_finish():
    """The collector would walk through all the tests and libraries again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
