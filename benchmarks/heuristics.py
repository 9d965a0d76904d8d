"""The method `tabu` on the OR-Library's large files, and beside dwave-samplers on Gset."""

import time

import harness
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

import qubo_mip as qm

_TRIAL_SWEEPS = 500


def by_annealing(model, seconds: float, reads: int) -> float:
    """The sampler has no time limit, so a trial tells how many sweeps fit."""
    sampler, started = SimulatedAnnealingSampler(), time.perf_counter()
    sampler.sample(model, num_sweeps=_TRIAL_SWEEPS, num_reads=5, seed=0)
    sweeps = int(5 * _TRIAL_SWEEPS * seconds / (time.perf_counter() - started) / reads)
    return sampler.sample(model, num_sweeps=sweeps, num_reads=reads, seed=0).first.energy


def main() -> None:
    arguments = harness.parser(__doc__, time_limit=10).parse_args()
    known, seconds = harness.published_values(arguments.data), arguments.time_limit
    qm.solve(qm.generate("torus", side=30), method="tabu", time_limit=1)  # loads the compiled code
    harness.print_header("in 2 s each", "best known value reached")
    for name in ("orlib/bqp500.gz", "orlib/bqp1000.gz"):
        reached = 0
        for k in range(1, 11):
            problem = qm.read(arguments.data / name, instance=k)
            reached += (
                qm.solve(problem, method="tabu", time_limit=2).objective >= known[f"{name}#{k}"]
            )
        harness.print_row(f"`{name}`", f"{reached} of 10")
    peers = "D-Wave tabu", "annealing, 1 read", "annealing, 20 reads"
    harness.print_header(f"in {seconds:g} s each", "best known", "qubo_mip", *peers)
    for name in ("G1", "G22", "G43"):
        problem = qm.read(arguments.data / f"gset/{name}.txt", "rudy")
        model = problem.to_dimod()
        energies = [
            TabuSampler().sample(model, timeout=int(1000 * seconds), seed=0).first.energy,
            *(by_annealing(model, seconds, reads) for reads in (1, 20)),
        ]
        found = qm.solve(problem, method="tabu", time_limit=seconds).objective
        best = f"{known[f'gset/{name}.txt']:.0f}"
        harness.print_row(name, best, found, *(round(-energy) for energy in energies))


if __name__ == "__main__":
    main()
