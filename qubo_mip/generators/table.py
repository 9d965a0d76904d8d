"""The table of generators."""

import inspect
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.names import Entry, check_name
from qubo_mip.core.options import Options
from qubo_mip.core.problem import Problem


def _entry(target: str, summary: str) -> Entry:
    return Entry(f"qubo_mip.generators.{target}", summary)


GENERATORS = {
    "mstc-1": _entry("conflicts:mstc_type_1", "vertices, edges, conflicts; may be infeasible"),
    "mstc-2": _entry("conflicts:mstc_type_2", "vertices, edges, conflicts; always feasible"),
    "apc": _entry("conflicts:apc", "size, conflicts"),
    "qbst": _entry("bottleneck:qbst", "vertices, edges"),
    "qbst-planted": _entry(
        "bottleneck:planted_qbst", "vertices, edges; the optimum is at most vertices"
    ),
    "qbap": _entry("bottleneck:qbap", "size, density=1"),
    "qbap-product": _entry("bottleneck:product_qbap", "size, density=1; flows and distances"),
    "qbkp": _entry("bottleneck:qbkp", "size, share (of the total weight), density=1"),
    "bandwidth": _entry("bottleneck:bandwidth", "size, density"),
}


def generate(kind: str, seed: int = 0, **parameters: Any) -> Problem:
    """A random problem. The same arguments give the same one; `qubo-mip list` shows the kinds.

    >>> generate("mstc-1", vertices=20, edges=50, conflicts=30)
    <spanning tree: min, 50 edges, 30 conflicts>
    """
    generator = GENERATORS[check_name("generator", kind, GENERATORS)].load()
    random = np.random.default_rng(Options(seed=seed).seed)
    try:
        inspect.signature(generator).bind(random, **parameters)
    except TypeError as error:
        raise InputError(f"the generator {kind}: {error}") from None
    return generator(random, **parameters)
