"""Proved optima for quadratic 0-1 problems with Pyomo, HiGHS and SCIP.

The public names are listed in __init__.pyi.
"""

import lazy_loader as _lazy_loader

from _qubo_mip_registration import register_with_pyomo as _register_with_pyomo

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

_register_with_pyomo()
