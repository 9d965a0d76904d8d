"""Registering our solver and our transformation with Pyomo, without loading either side.

Every Python process of the environment runs this when it starts. So it stands outside the package,
and imports nothing that costs time, not even `typing`.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from typing import Any


def register_with_pyomo() -> None:
    when_imported("pyomo.core.base.transformation", _register_transformation)
    when_imported("pyomo.opt.base.solvers", _register_solver)


def when_imported(name: str, action: "Callable[[Any], object]") -> None:
    """Call `action` with the module: now if it is loaded, and otherwise as soon as it is."""
    if sys.modules.get(name) is None:
        _FINDER.actions[name] = action
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)
    else:
        _attempt(action, sys.modules[name])


class _OnImport:
    """A finder that leaves the finding to those behind it."""

    def __init__(self) -> None:
        self.actions: dict[str, Callable[[Any], object]] = {}
        self._asking: set[str] = set()

    def find_spec(self, name: str, path: "Any", target: "Any" = None) -> "ModuleSpec | None":
        if name not in self.actions or name in self._asking:
            return None
        from importlib.util import find_spec

        self._asking.add(name)
        try:
            spec = None if name in sys.modules else find_spec(name)
        finally:
            self._asking.remove(name)
        if spec is not None:
            _attempt(self._watch, spec.loader)
        return spec

    def _watch(self, loader: "Any") -> None:
        load = loader.exec_module

        def load_and_act(module: "Any") -> None:
            load(module)
            # One loader may serve many modules, as that of a zip file does.
            if action := self.actions.pop(module.__name__, None):
                _attempt(action, module)

        loader.exec_module = load_and_act


_FINDER = _OnImport()


def _attempt(action: "Callable[[Any], object]", subject: object) -> None:
    """A release that we do not know must still load, in programs that never heard of us."""
    try:
        action(subject)
    except (AttributeError, TypeError):
        return


def _register_solver(module: "Any") -> None:
    def solver(**settings: "Any") -> "Any":
        from qubo_mip.adapters.pyomo_solver import PyomoSolver

        return PyomoSolver(**settings)

    module.SolverFactory.register("qubo_mip", "Proved optima for quadratic 0-1 problems")(solver)


def _register_transformation(module: "Any") -> None:
    class Linearize(module.Transformation):  # type: ignore[misc]
        def _apply_to(self, model: "Any") -> None:
            from qubo_mip.mip.linearize import linearize

            linearize(model)

    module.TransformationFactory.register("qubo_mip.linearize", "Linearize products")(Linearize)
