"""Registering the transformation qubo_mip.linearize with Pyomo, without loading Pyomo."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

_AWAITED = "pyomo.core"


def register_with_pyomo() -> None:
    if _AWAITED in sys.modules:
        _register()
    else:
        sys.meta_path.insert(0, _OnImport())


class _OnImport:
    """A finder that lets the usual one load Pyomo, registers, and is then gone."""

    def find_spec(
        self, name: str, path: Any, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name == _AWAITED else None
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_register(module: ModuleType) -> None:
                load(module)
                sys.meta_path.remove(self)
                _register()

            spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec


def _register() -> None:
    from pyomo.core.base.transformation import Transformation, TransformationFactory

    class Linearize(Transformation):  # type: ignore[misc]
        def _apply_to(self, model: Any) -> None:
            from qubo_mip.mip.linearize import linearize

            linearize(model)

    TransformationFactory.register("qubo_mip.linearize", "Linearize products of binaries")(
        Linearize
    )
