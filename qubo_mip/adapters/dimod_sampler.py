"""qubo_mip as a dimod sampler."""

from collections.abc import Hashable, Iterable
from typing import Any, Self

import numpy as np

from _qubo_mip_registration import when_imported
from qubo_mip.api import solve
from qubo_mip.core.errors import InputError
from qubo_mip.core.extras import optional_module
from qubo_mip.core.options import check_whole
from qubo_mip.core.version import __version__

_PARAMETERS = (
    "time_limit", "gap", "threads", "seed", "solutions", "num_reads", "start", "method",
    "formulation", "solver", "solver_options", "presolve", "log", "progress", "checkpoint",
    "scheduler", "certificate",
)  # fmt: skip


class DimodSampler:
    """A dimod.Sampler and dimod.PolySampler whose samples are the best solutions, each once.

    Its parameters are those of `solve`. It returns one sample, unless `solutions` asks for a pool;
    `num_reads=K` is `solutions=K`. The `info` of a sample set says what was proved.

    >>> import qubo_mip as qm
    >>> samples = qm.DimodSampler().sample_ising({"a": 1}, {("a", "b"): -2}, num_reads=2)
    >>> samples.record.energy.tolist(), samples.info["status"], samples.info["pool_complete"]
    ([-3.0, -1.0], 'optimal', True)
    """

    def __init__(self) -> None:
        _dimod()
        self.parameters: dict[str, list[str]] = {name: [] for name in _PARAMETERS}
        self.properties: dict[str, Any] = {"version": __version__}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        samples, info = self._solve(bqm, bqm.variables, parameters, np.int8)
        return _dimod().SampleSet.from_samples_bqm(samples, bqm, info=info)

    def sample_qubo(self, Q: Any, **parameters: Any) -> Any:
        return self.sample(_dimod().BinaryQuadraticModel.from_qubo(Q), **parameters)

    def sample_ising(self, h: Any, J: Any, **parameters: Any) -> Any:
        return self.sample(_dimod().BinaryQuadraticModel.from_ising(h, J), **parameters)

    def sample_cqm(self, cqm: Any, **parameters: Any) -> Any:
        """Only solutions are returned, so an infeasible model has no samples."""
        has_reals = any(cqm.vartype(label).name == "REAL" for label in cqm.variables)
        dtype = np.float64 if has_reals else np.int64
        samples, info = self._solve(cqm, cqm.variables, parameters, dtype)
        # Within our tolerance for a row, which is wider than dimod's.
        return _dimod().SampleSet.from_samples_cqm(samples, cqm, atol=1e-6, info=info)

    def sample_dqm(self, dqm: Any, **parameters: Any) -> Any:
        samples, info = self._solve(dqm, dqm.variables, parameters, np.int32)
        energies = dqm.energies(samples)
        return _dimod().SampleSet.from_samples(samples, "DISCRETE", energies, info=info)

    def sample_poly(self, polynomial: Any, **parameters: Any) -> Any:
        samples, info = self._solve(polynomial, polynomial.variables, parameters, np.int8)
        energies = polynomial.energies(samples)
        return _dimod().SampleSet.from_samples(samples, polynomial.vartype, energies, info=info)

    def sample_hubo(self, H: Any, **parameters: Any) -> Any:
        return self.sample_poly(_dimod().BinaryPolynomial.from_hubo(H), **parameters)

    def sample_hising(self, h: Any, J: Any, **parameters: Any) -> Any:
        return self.sample_poly(_dimod().BinaryPolynomial.from_hising(h, J), **parameters)

    def remove_unknown_kwargs(self, **parameters: Any) -> dict[str, Any]:
        """The parameters that it knows. It warns of each other one, as dimod's samplers do."""
        return _dimod().Sampler.remove_unknown_kwargs(self, **parameters)

    def close(self) -> None:
        """Does nothing, since the sampler holds no resources."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _solve(
        self, model: Any, variables: Iterable[Hashable], parameters: dict[str, Any], dtype: type
    ) -> tuple[Any, dict[str, Any]]:
        """The samples as (matrix, labels), and the info."""
        known = self.remove_unknown_kwargs(**parameters)
        options = {name: value for name, value in known.items() if value is not None}
        if "num_reads" in options:
            if "solutions" in options:
                raise InputError("num_reads is another name for solutions; give only one of them")
            check_whole("num_reads", options["num_reads"], 1, 2**63 - 1)
            options["solutions"] = options.pop("num_reads")
        result, labels = solve(model, **options), list(variables)
        best = [] if result.solution is None else [result.solution]
        solutions = [solution for _, solution in result.pool] or best
        matrix: Any = np.array([[own[label] for label in labels] for own in solutions], dtype)
        info = {
            "status": str(result.status),
            "stop": str(result.stop),
            "bound": result.bound,
            "gap": result.gap,
            "pool_complete": result.pool_complete,
            "seconds": result.seconds,
            "notes": list(result.notes),
        }
        return (matrix.reshape(len(solutions), len(labels)), labels), info


def _dimod() -> Any:
    return optional_module("dimod", "dimod")


def _register(dimod: Any) -> None:
    """To inherit instead, `from qubo_mip import *` would have to load dimod."""
    dimod.Sampler.register(DimodSampler)
    dimod.PolySampler.register(DimodSampler)


when_imported("dimod", _register)
