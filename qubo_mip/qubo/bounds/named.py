"""The bounds that `bound` offers by name. Each returns a lower bound of the minimisation form."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.core.errors import HaltedError
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.iterated import iterated_energy
from qubo_mip.qubo.presolve.probing import Prober
from qubo_mip.qubo.presolve.reduction import reduce_by_roof
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.qubo.problem import BinaryData

EnergyBound = Callable[[Polynomial, Run], Fraction]

_LARGEST_FOR_HEAD_START = 300


def roof_energy(f: Polynomial, run: Run) -> Fraction:
    return roof_network(f, run).bound


def squeezed_energy(
    f: Polynomial, run: Run, rounds: int = 3, with_origin: bool = False
) -> Fraction:
    from qubo_mip.qubo.bounds.packing import packed_energy

    return max(iterated_energy(f, run), packed_energy(f, run, rounds, with_origin))


def sdp_energy(f: Polynomial, run: Run, cuts: str = "hypermetric") -> Fraction:
    from qubo_mip.semidefinite.shor import shor_energy

    return shor_energy(f, run, cuts)


def roof_bound(problem: BinaryData, run: Run) -> Fraction:
    return problem.polynomial.value_at(roof_energy(problem.polynomial, run))


def probing_bound(problem: BinaryData, run: Run) -> Fraction:
    rest = reduce_by_roof(problem.polynomial, run).rest
    prober = Prober(rest, roof_network(rest, run))
    waiting = prober.open_variables
    while len(waiting) and not run.stop:
        waiting = waiting[prober.probe(waiting)[1] :]
    return max(rest.value_at(prober.bound), roof_bound(problem, run))


def iterated_bound(problem: BinaryData, run: Run) -> Fraction:
    f = _without_persistencies(problem, run)
    return f.value_at(max(roof_energy(f, run), iterated_energy(f, run)))


def squeezed_bound(problem: BinaryData, run: Run, rounds: int) -> Fraction:
    return _by_components(
        _without_persistencies(problem, run), run, partial(squeezed_energy, rounds=rounds)
    )


def project_lift_bound(problem: BinaryData, run: Run, rounds: int) -> Fraction:
    return _by_components(
        _without_persistencies(problem, run),
        run,
        partial(squeezed_energy, rounds=rounds, with_origin=True),
    )


def triangle_bound(problem: BinaryData, run: Run, least_terms: int) -> Fraction:
    from qubo_mip.qubo.bounds.polyhedral import triangle_energy

    return _by_components(
        problem.polynomial, run, partial(triangle_energy, least_terms=least_terms)
    )


triangle_s0_bound = partial(triangle_bound, least_terms=3)
triangle_s1_bound = partial(triangle_bound, least_terms=2)
triangle_s2_bound = partial(triangle_bound, least_terms=1)


def cubic_bound(problem: BinaryData, run: Run) -> Fraction:
    """The packings are exact dual solutions, where the LP's own has a margin for rounding."""
    from qubo_mip.qubo.bounds.polyhedral import cubic_energy

    f = _without_persistencies(problem, run)
    head_start = squeezed_energy if f.size <= _LARGEST_FOR_HEAD_START else iterated_energy
    return max(iterated_bound(problem, run), _by_components(f, run, head_start, cubic_energy))


def quartic_bound(problem: BinaryData, run: Run) -> Fraction:
    from qubo_mip.qubo.bounds.polyhedral import quartic_energy

    return max(
        _by_components(_without_persistencies(problem, run), run, quartic_energy),
        cubic_bound(problem, run),
    )


def sdp_bound(problem: BinaryData, run: Run, cuts: str) -> Fraction:
    """Without cuts it is Shor's own value, even where the roof dual is better."""
    return _by_components(
        problem.polynomial, run, partial(sdp_energy, cuts=cuts), with_roof=cuts != "none"
    )


sdp_triangle_bound = partial(sdp_bound, cuts="triangle")


def _without_persistencies(problem: BinaryData, run: Run) -> Polynomial:
    """What they remove is a posiform that can vanish, so every LP bound stays as it is."""
    f = problem.polynomial
    return f.substitute(roof_network(f, run).persistencies()[0])


def _by_components(
    f: Polynomial, run: Run, *bounds: EnergyBound, with_roof: bool = True
) -> Fraction:
    """The sum over the components of the best of their bounds."""
    alone = f.in_components_up_to(1)
    total, left, cut_short = f.constant, f.size, None
    for variables, part in f.split(np.where(alone, -1, f.component_of)):
        share, roof = run.share(part.size / left), roof_energy(part, run)
        energies = []
        with suppress(HaltedError), share.watched():
            for bound in () if alone[variables[0]] else bounds:
                energies.append(bound(part, share))
        if with_roof or share.stop or not energies:
            energies.append(roof)
        cut_short = cut_short or share.stop
        total, left = total + part.unit * max(energies), left - part.size
    if cut_short:
        run.halt(cut_short)
    return total
