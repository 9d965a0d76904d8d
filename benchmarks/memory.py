"""Large bottleneck problems under a time limit: the result, and the peak memory of the process."""

from concurrent.futures import ProcessPoolExecutor

import harness

import qubo_mip as qm

INSTANCES = {"qbap-product": {"size": 50}, "bandwidth": {"size": 200, "density": 0.05}}


def measure(kind: str, time_limit: float) -> list[object]:
    result = qm.solve(qm.generate(kind, **INSTANCES[kind]), time_limit=time_limit)
    peak = harness.peak_megabytes()
    return [result.objective, result.bound, f"{result.seconds:.1f} s", f"{peak} MB"]


if __name__ == "__main__":
    limit = harness.parser(__doc__, time_limit=30, needs_data=False).parse_args().time_limit
    harness.print_header("instance", "objective", "bound", "time", "peak memory")
    for name, parameters in INSTANCES.items():
        with ProcessPoolExecutor(1) as fresh:
            row = fresh.submit(measure, name, limit).result()
        harness.print_row(f"`{name}` size {parameters['size']}", *row)
