"""The table of generators."""

import inspect
import re
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.names import check_name, entries_under
from qubo_mip.core.options import Options
from qubo_mip.core.problem import Problem

_entry = entries_under("qubo_mip.generators")


GENERATORS = {
    "gka": _entry("pardalos_rodgers:gka", "name, from 1a to 5f; or give the kind as gka5d"),
    "pardalos-rodgers": _entry(
        "pardalos_rodgers:pardalos_rodgers",
        "size, density, diagonal_low=-100, diagonal_high=100, low=-50, high=50",
    ),
    "qcp": _entry("qubo:cost_partition", "size, density=1; the quadratic cost partition problem"),
    "palubeckis": _entry("qubo:planted", "width, height, penalty=10, weight=1, share=0.1"),
    "family-n": _entry("qubo:family_n", "size"),
    "torus": _entry("qubo:torus", "side, dimensions=2, weights=gaussian|signs"),
    "ising-chain": _entry("qubo:ising_chain", "size, sigma=2.5"),
    "hamilton": _entry("qubo:hamilton", "size, cycles=2, low=-50, high=50, field=0"),
    "max2sat": _entry("qubo:max_2_sat", "size, profile=7 (of 8), low=1, high=1"),
    "planar": _entry("graphs:planar", "size, density=1; a vertex cover"),
    "grid": _entry(
        "graphs:grid", "height, width, cells=squares|triangles|hexagons; a vertex cover"
    ),
    "delaunay": _entry("graphs:delaunay", "size; a vertex cover"),
    "c-fat": _entry("graphs:c_fat", "size, c; a clique"),
    "cell-flipping": _entry("graphs:cell_flipping", "cells, nets, width=1000"),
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

    It also shows the `parameters` of each kind, which are given by name.

    >>> generate("mstc-1", vertices=20, edges=50, conflicts=30)
    <spanning tree: min, 50 edges, 30 conflicts>
    """
    if isinstance(kind, str) and re.fullmatch(r"gka\d+[a-z]", kind):
        kind, parameters = "gka", {"name": kind, **parameters}
    generator = GENERATORS[check_name("generator", kind, GENERATORS)].load()
    signature = inspect.signature(generator)
    chance = {"random": np.random.default_rng(Options(seed=seed).seed), "seed": int(seed)}
    given = [value for name, value in chance.items() if name in signature.parameters]
    try:
        signature.bind(*given, **parameters)
    except TypeError as error:
        raise InputError(f"the generator {kind}: {error}") from None
    return generator(*given, **parameters)
